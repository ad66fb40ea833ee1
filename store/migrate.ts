import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type pg from 'pg';
import { EnvironmentError } from '../support/errors.js';
import { sha256 } from '../support/hash.js';
import { packageFile } from '../support/package-files.js';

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

function readMigrations(): { name: string; sql: string }[] {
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

async function applyMissing(client: pg.PoolClient): Promise<void> {
  await client.query(HISTORY_TABLE);
  const { rows } = await client.query<{ name: string; checksum: string }>(
    'SELECT migration_name AS name, checksum FROM _prisma_migrations',
  );
  const applied = new Map(rows.map(({ name, checksum }) => [name, checksum]));
  const migrations = readMigrations();
  const foreign = rows.find(({ name }) => !migrations.some((migration) => migration.name === name));
  if (foreign) {
    throw new EnvironmentError(
      `the database holds the migration ${foreign.name}, which this hullsweep lacks; upgrade hullsweep`,
    );
  }
  for (const { name, sql } of migrations) {
    const checksum = sha256(sql);
    if (applied.get(name) === checksum) continue;
    if (applied.has(name))
      throw new EnvironmentError(`the migration ${name} differs from the one that made this database`);
    await client.query('BEGIN');
    await client.query(sql);
    await client.query(
      'INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count) VALUES ($1, $2, $3, now(), 1)',
      [randomUUID(), checksum, name],
    );
    await client.query('COMMIT');
  }
}

/** Brings the schema up to date: one process at a time, one transaction a file. */
export async function migrate(pool: pg.Pool): Promise<void> {
  const client = await pool.connect();
  try {
    await client.query("SELECT pg_advisory_lock(hashtext('hullsweep migrations'))");
    await applyMissing(client);
  } finally {
    // Closing the connection frees the lock, and rolls back a file that failed.
    client.release(true);
  }
}
