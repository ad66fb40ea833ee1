import { readFileSync } from 'node:fs';
import pg from 'pg';
import { expect, it } from 'vitest';
import { readResultRows } from '../../results/rows.js';
import { VERDICT_FACTS, VERDICTS } from '../../results/verdicts.js';
import { openDatabase } from '../../store/database.js';
import { migrate, readMigrations } from '../../store/migrate.js';
import { readRules } from '../../store/rules.js';
import { sha256 } from '../../support/hash.js';
import { seedSweep, useDatabase } from '../support/database.js';

const store = useDatabase();

const SQL_TYPES = {
  Int: 'int4',
  String: 'text',
  Float: 'float8',
  Boolean: 'bool',
  Json: 'jsonb',
  Bytes: 'bytea',
  'String[]': '_text',
};

function declaredColumns() {
  const schema = readFileSync('prisma/schema.prisma', 'utf8');
  return [...schema.matchAll(/^model \w+ \{\n(.*?)^\}/gms)].flatMap(([, body]) => {
    const table = /@@map\("(\w+)"\)/.exec(body)[1];
    return [...body.matchAll(/^ {2}(\w+) +([\w[\]]+)(\??)(.*)$/gm)].flatMap(
      ([, field, type, optional, rest]) => {
        const sqlType = /@db\.(\w+)/.exec(rest)?.[1].toLowerCase() ?? SQL_TYPES[type];
        const column = /@map\("(\w+)"\)/.exec(rest)?.[1] ?? field;
        return sqlType
          ? [`${table}.${column} ${sqlType} ${optional ? 'YES' : 'NO'} ${rest.includes('@default')}`]
          : [];
      },
    );
  });
}

it('migrates to the tables, types and defaults that schema.prisma declares', async () => {
  const columns = await store.database.query(
    `SELECT format('%s.%s %s %s %s', table_name, column_name, udt_name, is_nullable, (column_default IS NOT NULL)::text) AS text
     FROM information_schema.columns JOIN information_schema.tables USING (table_schema, table_name)
     WHERE table_schema = 'public' AND table_type = 'BASE TABLE' AND table_name <> '_prisma_migrations'`,
  );
  expect(columns.length).toBeGreaterThan(50);
  expect(columns.map(({ text }) => text).sort()).toEqual(declaredColumns().sort());
});

it('migrates a new database once when several processes open it together', async () => {
  await store.database.query('CREATE DATABASE second');
  const opened = await Promise.all(
    [1, 2, 3].map(() => openDatabase({ ...store.databaseConfig, database: 'second' })),
  );
  expect(await opened[0].prisma.installation.count()).toBe(1);
  await Promise.all(opened.map((database) => database.close()));
});

it('has a new revision of the rules whenever they change', () => {
  const [heading, ...lines] = readRules().sql.split('\n');
  const checksum = sha256(lines.join('\n')).slice(0, 8);
  expect(
    heading,
    'raise the revision in the first line of prisma/verdicts.sql, and give this checksum',
  ).toMatch(new RegExp(`^-- Revision \\d+, checksum ${checksum}$`));
});

it('counts a verdict as solved or wrong in SQL as the table of verdicts does', async () => {
  const rows = await store.database.query(
    'SELECT verdict, is_solved(verdict) AS solved, is_wrong(verdict) AS wrong FROM unnest($1::text[]) verdict',
    [VERDICTS],
  );
  expect(rows).toEqual(
    Object.entries(VERDICT_FACTS).map(([verdict, { kind }]) => ({
      verdict,
      solved: kind === 'solved',
      wrong: kind === 'wrong',
    })),
  );
});

it('applies changed rules once, to stored results too, keeps the grants, and never goes back', async () => {
  const { database, databaseConfig } = store;
  const pool = new pg.Pool(databaseConfig);
  const apply = (rules) => migrate(pool, database.server, rules);
  const { sweepId } = await seedSweep(database, [{ status: 'optimal', objective: 1, bound: 0.99 }]);
  const verdict = async () => (await readResultRows(database, sweepId))[0].verdict;
  const viewId = () => database.query("SELECT 'verdicts'::regclass::oid");
  const role = `"Reader ${process.pid}"`;
  await database.query(`CREATE ROLE ${role}; GRANT SELECT ON grafana_runs TO ${role}`);
  const today = readRules();
  const lenient = { sql: today.sql.replace('1e-4::float8', '1e-1::float8'), revision: today.revision };

  const first = await viewId();
  await apply(today);
  expect([await viewId(), await verdict()]).toEqual([first, 'disputed']);

  // Neither a broken file nor a view that rests on ours changes anything.
  await expect(apply({ ...lenient, sql: `${lenient.sql} SELECT 1 / 0` })).rejects.toThrow('division by zero');
  await database.query('CREATE VIEW mine AS SELECT verdict FROM verdicts');
  await expect(apply(lenient)).rejects.toThrow(/view mine depends on view verdicts.*nothing has changed/);
  await database.query('DROP VIEW mine');
  expect(await viewId()).toEqual(first);

  // The open gap is stored with the result, so this verdict changes only if the result is weighed again.
  const reads = Promise.all([1, 2, 3].map(verdict));
  await Promise.all([reads, ...[1, 2, 3].map(() => apply(lenient))]);
  expect(await verdict()).toBe('optimal');
  expect(
    await database.query(
      "SELECT viewname FROM pg_views WHERE schemaname = 'public' AND has_table_privilege($1::regrole::oid, schemaname || '.' || viewname, 'SELECT')",
      [role],
    ),
  ).toEqual([{ viewname: 'grafana_runs' }]);
  await expect(database.query('UPDATE results SET objective = 2')).rejects.toThrow('written once');

  await apply({ ...lenient, sql: `${lenient.sql}\n`, revision: today.revision + 1 });
  await expect(openDatabase(databaseConfig)).rejects.toThrow(/revision \d+ of the rules.*upgrade hullsweep/);
  expect(await verdict()).toBe('optimal');
  await database.query(`DROP OWNED BY ${role}; DROP ROLE ${role}`);
  await pool.end();
});

it('keeps the grants and the results of a database whose rules came from migrations', async () => {
  const { database, databaseConfig } = store;
  const [name, role] = [`earlier_${process.pid}`, `grafana_${process.pid}`];
  await database.query(`CREATE DATABASE ${name}`);
  const config = { ...databaseConfig, database: name };
  const earlier = new pg.Client(config);
  await earlier.connect();
  await earlier.query(`CREATE TABLE _prisma_migrations
    (id text, checksum text, migration_name text, finished_at timestamptz, applied_steps_count integer)`);
  for (const { name, sql } of readMigrations().filter(({ name }) => name < '0012')) {
    await earlier.query(sql);
    await earlier.query('INSERT INTO _prisma_migrations VALUES ($1, $2, $1)', [name, sha256(sql)]);
  }
  await earlier.query(`
    INSERT INTO sweeps (id, name, state, check_tolerance) VALUES (1, 's', 'imported', 1e-5);
    INSERT INTO instances (id, sense) VALUES ('i', 'minimize');
    INSERT INTO sweep_instances (sweep_id, name, instance_id) VALUES (1, 'a', 'i');
    INSERT INTO runs (id, identity, instance_id, reformulation, reformulation_version, mode, seed, time_limit)
      SELECT n, n, 'i', 'none', 0, 'solve', n, 10 FROM generate_series(1, 2) n;
    INSERT INTO sweep_runs (sweep_id, run_id, instance_name, solver_name) SELECT 1, id, 'a', 's' FROM runs;
    INSERT INTO results (run_id, status, objective, seconds) SELECT id, 'optimal', id, 1 FROM runs;
    CREATE ROLE ${role}; GRANT SELECT ON grafana_runs TO ${role}; SET ROLE ${role}`);
  await (await openDatabase(config)).close();
  const { rows } = await earlier.query('SELECT verdict FROM grafana_runs ORDER BY run_id');
  expect(rows).toEqual([{ verdict: 'optimal' }, { verdict: 'mismatch' }]);
  await expect(earlier.query('SELECT FROM verdicts')).rejects.toThrow('permission denied');
  await earlier.query(`RESET ROLE; DROP OWNED BY ${role}; DROP ROLE ${role}`);
  await earlier.end();
});

it('refuses a database that a later release has migrated', async () => {
  await store.database.query(
    "INSERT INTO _prisma_migrations (id, checksum, migration_name) VALUES ('x', 'x', '9999_future')",
  );
  await expect(openDatabase(store.databaseConfig)).rejects.toThrow(/9999_future.*upgrade hullsweep/);
});
