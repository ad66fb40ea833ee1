import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { PrismaClient } from './generated/client.js';
import { migrate } from './migrate.js';
import { transactionPool } from './transaction-pool.js';

/** The database, or one transaction in it. Prisma reads and writes rows; raw SQL serves views, bulk work and hot paths. */
export interface Session {
  readonly prisma: PrismaClient;
  query<Row>(this: void, sql: string, values?: readonly unknown[]): Promise<Row[]>;
}

export interface Database extends Session {
  /** Commits when `work` resolves, and rolls back when it rejects. */
  transaction<T>(work: (transaction: Session) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

const queryOn =
  (target: pg.Pool | pg.PoolClient): Database['query'] =>
  async <Row>(sql: string, values?: readonly unknown[]) =>
    (await target.query(sql, values && [...values])).rows as Row[];

function sessionIn(client: pg.PoolClient): Session {
  let prisma: PrismaClient | undefined;
  return {
    query: queryOn(client),
    // Made on first use, because a client takes some milliseconds to start.
    get prisma() {
      return (prisma ??= new PrismaClient({ adapter: new PrismaPg(transactionPool(client)) }));
    },
  };
}

// A broken connection also fails the query that uses it, which is where it is handled.
const ignore = (): void => undefined;

/** Connects and migrates. Connections that break are replaced on the next query. */
export async function openDatabase(config: pg.PoolConfig): Promise<Database> {
  const pool = new pg.Pool({
    // Few, because a cluster has hundreds of workers and a query here lasts a millisecond.
    max: 4,
    connectionTimeoutMillis: 30_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    application_name: 'hullsweep',
    ...config,
  });
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
  try {
    await migrate(pool);
  } catch (error) {
    await pool.end();
    throw error;
  }
  const prisma = new PrismaClient({ adapter: new PrismaPg(pool) });
  return {
    prisma,
    query: queryOn(pool),
    async transaction(work) {
      const client = await pool.connect();
      try {
        await client.query('BEGIN');
        const outcome = await work(sessionIn(client));
        await client.query('COMMIT');
        client.release();
        return outcome;
      } catch (error) {
        client.release(true);
        throw error;
      }
    },
    async close() {
      await prisma.$disconnect();
      await pool.end();
    },
  };
}
