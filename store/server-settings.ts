import type pg from 'pg';
import { EnvironmentError } from '../support/errors.js';

const MIN_MAJOR_VERSION = 14;

/**
 * Prisma sends and reads times as UTC whatever the session's zone, and `pg` reads only ISO dates.
 * PgBouncer remembers these two settings for each client, so they hold in transaction mode too.
 * No other setting or lock may outlast a transaction.
 */
export async function prepareSession(client: pg.ClientBase): Promise<void> {
  await client.query("SET TimeZone = 'UTC'; SET DateStyle = 'ISO'");
}

export interface ServerSettings {
  readonly version: string;
  readonly user: string;
  /** Where the tables are: the first schema of the user's search path. */
  readonly schema: string;
}

/** Rejects, saying what to change, when hullsweep cannot work in this database. */
export async function readServerSettings(pool: pg.Pool): Promise<ServerSettings> {
  type Row = Omit<ServerSettings, 'schema'> & { schema: string | null; encoding: string; path: string };
  const { rows } = await pool.query<Row>(
    `SELECT split_part(current_setting('server_version'), ' ', 1) AS version, current_user AS user,
       current_schema AS schema, current_setting('server_encoding') AS encoding, current_setting('search_path') AS path`,
  );
  const { version, user, schema, encoding, path } = rows[0] as Row;
  if (parseInt(version) < MIN_MAJOR_VERSION)
    throw new EnvironmentError(
      `the server is Postgres ${version}; hullsweep needs ${MIN_MAJOR_VERSION} or later`,
    );
  if (!['UTF8', 'SQL_ASCII'].includes(encoding)) {
    throw new EnvironmentError(
      `the database's encoding is ${encoding}, which cannot hold every name; create one with ENCODING 'UTF8'`,
    );
  }
  if (schema === null) {
    throw new EnvironmentError(
      `the Postgres user ${user} can use no schema of its search path (${path}); create one for it`,
    );
  }
  return { version, user, schema };
}
