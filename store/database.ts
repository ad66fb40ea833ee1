import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { PrismaClient } from './generated/client.js';
import { migrate } from './migrate.js';
import { prepareSession, readServerSettings, type ServerSettings } from './server-settings.js';
import { transactionPool } from './transaction-pool.js';

/** The database, or one transaction in it. Prisma reads and writes rows; raw SQL serves views, bulk work and hot paths. */
export interface Session {
  readonly prisma: PrismaClient;
  query<Row>(this: void, sql: string, values?: readonly unknown[]): Promise<Row[]>;
}

export interface Database extends Session {
  readonly server: ServerSettings;
  /** Commits when `work` resolves, and rolls back when it rejects. */
  transaction<T>(work: (transaction: Session) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

const queryOn =
  (target: pg.Pool | pg.PoolClient): Database['query'] =>
  async <Row>(sql: string, values?: readonly unknown[]) =>
    (await target.query(sql, values && [...values])).rows as Row[];

// Raw SQL follows the search path, but Prisma names a schema in every query: `public`, unless it is told another.
const prismaOn = (pool: pg.Pool, { schema }: ServerSettings): PrismaClient =>
  new PrismaClient({ adapter: new PrismaPg(pool, { schema }) });

function sessionIn(client: pg.PoolClient, server: ServerSettings): Session {
  let prisma: PrismaClient | undefined;
  return {
    query: queryOn(client),
    // Made on first use, because a client takes some milliseconds to start.
    get prisma() {
      return (prisma ??= prismaOn(transactionPool(client), server));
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
    // eslint-disable-next-line @typescript-eslint/no-misused-promises -- The pool awaits it; its types omit that.
    onConnect: prepareSession,
    ...config,
  });
  pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
  let server: ServerSettings;
  try {
    server = await readServerSettings(pool);
    await migrate(pool, server);
  } catch (error) {
    await pool.end();
    throw error;
  }
  const prisma = prismaOn(pool, server);
  return {
    server,
    prisma,
    query: queryOn(pool),
    async transaction(work) {
      const client = await pool.connect();
      try {
        await client.query('BEGIN');
        const outcome = await work(sessionIn(client, server));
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
