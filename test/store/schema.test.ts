import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { openDatabase } from '../../store/database.js';
import { useDatabase } from '../support/database.js';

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

it('refuses a database that a later release has migrated', async () => {
  await store.database.query(
    "INSERT INTO _prisma_migrations (id, checksum, migration_name) VALUES ('x', 'x', '9999_future')",
  );
  await expect(openDatabase(store.databaseConfig)).rejects.toThrow(/9999_future.*upgrade hullsweep/);
});
