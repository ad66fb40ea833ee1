import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { codeOf, EnvironmentError, messageOf } from '../support/errors.js';
import { sha256 } from '../support/hash.js';
import { packageFile } from '../support/package-files.js';
import { createRules, dropRules, readGrants, readRules, type Rules } from './rules.js';
import type { ServerSettings } from './server-settings.js';

// Prisma's own bookkeeping table, so that its tools agree with us. Its schema engine is a download
// that nodes without internet cannot make, which is why the files are applied here.
const HISTORY_TABLE = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id varchar(36) PRIMARY KEY,
    checksum varchar(64) NOT NULL,
    finished_at timestamptz,
    migration_name varchar(255) NOT NULL,
    logs text,
    rolled_back_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(),
    applied_steps_count integer NOT NULL DEFAULT 0
  )`;

/** The lock is the transaction's, because a session's lock would stay behind on a pooler's server connection. */
const BEGIN_LOCKED = `
  BEGIN ISOLATION LEVEL READ COMMITTED;
  SET LOCAL statement_timeout = 0;
  SET LOCAL lock_timeout = 0;
  SELECT pg_advisory_xact_lock(hashtext('hullsweep schema'))`;

const INSUFFICIENT_PRIVILEGE = '42501';
const DEPENDENT_OBJECTS = '2BP01';

interface Migration {
  readonly name: string;
  readonly sql: string;
}

export function readMigrations(): Migration[] {
  const folder = packageFile('prisma/migrations');
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name)
    .sort()
    .map((name) => ({
      name,
      sql: readFileSync(join(folder, name, 'migration.sql'), 'utf8').replaceAll('\r\n', '\n'),
    }));
}

/** The rows of one of our own records; none while the table does not exist. */
async function readRecord<Row extends object>(
  client: pg.PoolClient,
  schema: string,
  table: string,
): Promise<Row[]> {
  const found = await client.query('SELECT FROM pg_tables WHERE schemaname = $1 AND tablename = $2', [
    schema,
    table,
  ]);
  if (found.rowCount === 0) return [];
  // Named with its schema, because another program's table may be further down the search path.
  return (await client.query<Row>(`SELECT * FROM ${pg.escapeIdentifier(schema)}.${table}`)).rows;
}

interface Upgrade {
  readonly missing: readonly Migration[];
  readonly oldRules: Rules | undefined;
}

/** Null for a database that is up to date. Rejects for one that a later release has upgraded. */
async function findUpgrade(client: pg.PoolClient, schema: string, rules: Rules): Promise<Upgrade | null> {
  const migrations = readMigrations();
  const applied = await readRecord<{ migration_name: string; checksum: string }>(
    client,
    schema,
    '_prisma_migrations',
  );
  for (const { migration_name: name, checksum } of applied) {
    const migration = migrations.find((known) => known.name === name);
    if (!migration) {
      throw new EnvironmentError(
        `the database holds the migration ${name}, which this hullsweep lacks; upgrade hullsweep`,
      );
    }
    if (sha256(migration.sql) !== checksum)
      throw new EnvironmentError(`the migration ${name} differs from the one that made this database`);
  }
  const [oldRules] = await readRecord<Rules>(client, schema, 'verdict_rules');
  if (oldRules && oldRules.revision > rules.revision) {
    throw new EnvironmentError(
      `the database holds revision ${oldRules.revision} of the rules for verdicts, and this hullsweep has ${rules.revision}; upgrade hullsweep`,
    );
  }
  const missing = migrations.filter(({ name }) => !applied.some((row) => row.migration_name === name));
  return missing.length > 0 || oldRules?.sql !== rules.sql ? { missing, oldRules } : null;
}

async function apply(client: pg.PoolClient, { name, sql }: Migration): Promise<void> {
  await client.query(HISTORY_TABLE);
  await client.query(sql);
  await client.query(
    'INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count) VALUES ($1, $2, $3, now(), 1)',
    [randomUUID(), sha256(sql), name],
  );
}

/** Migrations run without the rules, so no view or trigger keeps them from changing a table or its rows. */
async function upgrade(client: pg.PoolClient, schema: string, rules: Rules): Promise<void> {
  await client.query(BEGIN_LOCKED);
  // Another process may have done the work while this one waited for the lock.
  const needed = await findUpgrade(client, schema, rules);
  if (needed) {
    const grants = await readGrants(client, rules);
    if (needed.oldRules) await dropRules(client, schema, needed.oldRules);
    for (const migration of needed.missing) await apply(client, migration);
    await createRules(client, rules);
    for (const grant of grants) await client.query(grant);
  }
  await client.query('COMMIT');
}

/** Brings the tables and the rules up to date, in one transaction and one process at a time. An up-to-date schema is only read. */
export async function migrate(
  pool: pg.Pool,
  { schema, user }: ServerSettings,
  rules = readRules(),
): Promise<void> {
  const client = await pool.connect();
  try {
    if (await findUpgrade(client, schema, rules)) await upgrade(client, schema, rules);
    client.release();
  } catch (error) {
    // Closing the connection rolls back an upgrade that failed.
    client.release(true);
    if (error instanceof pg.DatabaseError && error.code === DEPENDENT_OBJECTS) {
      throw new EnvironmentError(
        `this release replaces hullsweep's views, and others rest on them (${error.detail?.replaceAll('\n', '; ')}); ` +
          'nothing has changed: drop those, run the command again, and then create them again',
      );
    }
    if (codeOf(error) !== INSUFFICIENT_PRIVILEGE) throw error;
    throw new EnvironmentError(
      `the Postgres user ${user} cannot create or update hullsweep's tables in the schema ${schema} (${messageOf(error)}); ` +
        `connect as their owner, or for a new installation have an administrator run CREATE SCHEMA AUTHORIZATION ${pg.escapeIdentifier(user)}`,
    );
  }
}
