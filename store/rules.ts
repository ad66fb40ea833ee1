/** The rules for verdicts: the views, triggers and functions of prisma/verdicts.sql. A database keeps the file that it ran. */
import { readFileSync } from 'node:fs';
import pg from 'pg';
import { packageFile } from '../support/package-files.js';

export interface Rules {
  readonly sql: string;
  readonly revision: number;
}

export function readRules(): Rules {
  const sql = readFileSync(packageFile('prisma/verdicts.sql'), 'utf8').replaceAll('\r\n', '\n');
  return { sql, revision: Number(/^-- Revision (\d+)/.exec(sql)?.[1]) };
}

export const namesCreated = (kind: 'VIEW' | 'TRIGGER' | 'FUNCTION', sql: string): string[] =>
  sql.match(new RegExp(`(?<=^CREATE ${kind} )\\w+`, 'gm')) ?? [];

/** Nothing cascades, so a user's view that rests on ours stops the upgrade, and is not lost. */
export async function dropRules(client: pg.PoolClient, schema: string, { sql }: Rules): Promise<void> {
  const inSchema = (name: string): string => `${pg.escapeIdentifier(schema)}.${name}`;
  // Readers lock a view before those that it rests on. The same order here cannot deadlock with theirs.
  await client.query(`DROP VIEW IF EXISTS ${namesCreated('VIEW', sql).reverse().map(inSchema).join()}`);
  for (const trigger of namesCreated('TRIGGER', sql))
    await client.query(`DROP TRIGGER IF EXISTS ${trigger} ON results`);
  await client.query(`DROP FUNCTION IF EXISTS ${namesCreated('FUNCTION', sql).map(inSchema).join()}`);
}

/** The statements that give all roles, Grafana's among them, their present right to read the views of these rules. */
export async function readGrants(client: pg.PoolClient, { sql }: Rules): Promise<string[]> {
  const { rows } = await client.query<{ statement: string }>(
    `SELECT format('GRANT SELECT ON %I TO %s%s', relname, CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END,
       CASE WHEN is_grantable THEN ' WITH GRANT OPTION' END) AS statement
     FROM pg_class JOIN pg_namespace n ON n.oid = relnamespace, aclexplode(coalesce(relacl, acldefault('r', relowner)))
     WHERE nspname = current_schema AND relname = ANY($1) AND privilege_type = 'SELECT'`,
    [namesCreated('VIEW', sql)],
  );
  return rows.map(({ statement }) => statement);
}

export async function createRules(client: pg.PoolClient, { sql, revision }: Rules): Promise<void> {
  await client.query(sql);
  await client.query('DELETE FROM verdict_rules');
  await client.query('INSERT INTO verdict_rules (sql, revision) VALUES ($1, $2)', [sql, revision]);
}
