import pg from 'pg';
import type { Database } from '../database.js';
import { EnvironmentError, codeOf, InputError, messageOf } from '../../support/errors.js';

/** Tells our role from a user's, whose password and rights we must leave alone. */
const MARK = 'Reads the views of hullsweep for Grafana';

const INSUFFICIENT_PRIVILEGE = '42501';

async function grant(query: Database['query'], name: string, password: string): Promise<void> {
  const role = pg.escapeIdentifier(name);
  await query("SELECT pg_advisory_xact_lock(hashtext('hullsweep grafana'))");
  const [existing] = await query<{ mark: string | null }>(
    "SELECT shobj_description(oid, 'pg_authid') AS mark FROM pg_roles WHERE rolname = $1",
    [name],
  );
  if (existing && existing.mark !== MARK) {
    throw new InputError({
      place: '--role',
      cause: `the role ${name} exists, and this command did not make it; choose another name`,
    });
  }
  if (!existing) await query(`CREATE ROLE ${role} LOGIN NOINHERIT; COMMENT ON ROLE ${role} IS '${MARK}'`);
  const [here] = await query<{ database: string; schema: string; views: string; owned: boolean }>(
    `SELECT quote_ident(datname) AS database, quote_ident(current_schema) AS schema, pg_has_role(datdba, 'USAGE') AS owned,
       (SELECT string_agg(quote_ident(viewname), ', ') FROM pg_views WHERE schemaname = current_schema AND starts_with(viewname, 'grafana_')) AS views
     FROM pg_database WHERE datname = current_database()`,
  );
  const { database, schema, views, owned } = here as NonNullable<typeof here>;
  await query(`
    ALTER ROLE ${role} PASSWORD ${pg.escapeLiteral(password)} CONNECTION LIMIT 20;
    ALTER ROLE ${role} SET default_transaction_read_only = on;
    ALTER ROLE ${role} SET statement_timeout = '60s';
    ALTER ROLE ${role} IN DATABASE ${database} SET search_path = ${schema};
    GRANT CONNECT ON DATABASE ${database} TO ${role};
    GRANT USAGE ON SCHEMA ${schema} TO ${role};
    GRANT SELECT ON ${views} TO ${role}`);
  // A session can switch read-only off, and Postgres lets every role make temporary tables. The owner keeps the right.
  if (owned) await query(`REVOKE TEMPORARY ON DATABASE ${database} FROM PUBLIC`);
}

/** Creates the role, or brings it up to date. It can read the `grafana_` views, and no table. */
export async function ensureReader(database: Database, name: string, password: string): Promise<void> {
  try {
    await database.transaction(({ query }) => grant(query, name, password));
  } catch (error) {
    if (codeOf(error) !== INSUFFICIENT_PRIVILEGE) throw error;
    throw new EnvironmentError(
      `cannot set up the role ${name} (${messageOf(error)}); run this once as a database user with CREATEROLE`,
    );
  }
}
