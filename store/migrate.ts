import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { codeOf, EnvironmentError, messageOf } from '../support/errors.js';
import { sha256 } from '../support/hash.js';
import { packageFile } from '../support/package-files.js';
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

async function missingMigrations(
  client: pg.PoolClient,
  schema: string,
  migrations: readonly Migration[],
): Promise<readonly Migration[]> {
  // Named with its schema, because another program's history may be further down the search path.
  const table = `${pg.escapeIdentifier(schema)}._prisma_migrations`;
  const history = await client.query(
    "SELECT FROM pg_tables WHERE schemaname = $1 AND tablename = '_prisma_migrations'",
    [schema],
  );
  if (history.rowCount === 0) return migrations;
  const { rows: applied } = await client.query<{ name: string; checksum: string }>(
    `SELECT migration_name AS name, checksum FROM ${table}`,
  );
  for (const { name, checksum } of applied) {
    const migration = migrations.find((known) => known.name === name);
    if (!migration) {
      throw new EnvironmentError(
        `the database holds the migration ${name}, which this hullsweep lacks; upgrade hullsweep`,
      );
    }
    if (sha256(migration.sql) !== checksum)
      throw new EnvironmentError(`the migration ${name} differs from the one that made this database`);
  }
  return migrations.filter(({ name }) => !applied.some((row) => row.name === name));
}

async function apply(client: pg.PoolClient, { name, sql }: Migration): Promise<void> {
  await client.query(HISTORY_TABLE);
  await client.query(sql);
  await client.query(
    'INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count) VALUES ($1, $2, $3, now(), 1)',
    [randomUUID(), sha256(sql), name],
  );
}

/** Brings the schema up to date: one process at a time, one transaction a file. An up-to-date schema is only read. */
export async function migrate(pool: pg.Pool, { schema, user }: ServerSettings): Promise<void> {
  const migrations = readMigrations();
  const client = await pool.connect();
  try {
    while ((await missingMigrations(client, schema, migrations)).length > 0) {
      await client.query(BEGIN_LOCKED);
      // Another process may have applied some while this one waited for the lock.
      const [next] = await missingMigrations(client, schema, migrations);
      if (next) await apply(client, next);
      await client.query('COMMIT');
    }
    client.release();
  } catch (error) {
    // Closing the connection rolls back a file that failed.
    client.release(true);
    if (codeOf(error) !== INSUFFICIENT_PRIVILEGE) throw error;
    throw new EnvironmentError(
      `the Postgres user ${user} cannot create or update hullsweep's tables in the schema ${schema} (${messageOf(error)}); ` +
        `connect as their owner, or for a new installation have an administrator run CREATE SCHEMA AUTHORIZATION ${pg.escapeIdentifier(user)}`,
    );
  }
}
