import pg from 'pg';

const isTransactionControl = (query: pg.QueryConfig): boolean => /^(BEGIN|COMMIT|ROLLBACK)$/.test(query.text);

/**
 * A pool that sends every query to one open transaction, so that Prisma and raw SQL can share it.
 * Prisma wraps some writes in a transaction of its own; here those become part of the open one.
 */
export function transactionPool(client: pg.PoolClient): pg.Pool {
  const query = (config: pg.QueryConfig, values?: unknown[]): Promise<Partial<pg.QueryResult>> =>
    isTransactionControl(config) ? Promise.resolve({ rows: [], fields: [] }) : client.query(config, values);
  const nothing = (): void => undefined;
  const borrowed = { query, release: nothing, on: nothing, removeListener: nothing };
  return Object.assign(new pg.Pool(), { query, connect: () => Promise.resolve(borrowed) });
}
