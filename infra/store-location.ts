import { hostname } from 'node:os';
import { resolve } from 'node:path';
import { usesEmbeddedStack } from './services.js';

/** The setting that leads to the sweeps, which may hold a password. It is empty when they are in the home. */
export const storeSetting = (): string =>
  process.env.HULLSWEEP_JOIN ? resolve(process.env.HULLSWEEP_JOIN) : (process.env.DATABASE_URL ?? '');

export interface StoreLocation {
  /** Null when the sweeps are kept elsewhere. */
  readonly home: string | null;
  readonly text: string;
}

/** Where the sweeps are kept, in words that hold no secret. */
export async function storeLocation(home: string): Promise<StoreLocation> {
  if (usesEmbeddedStack()) return { home, text: `${home} on ${hostname()}` };
  if (process.env.HULLSWEEP_JOIN) return { home: null, text: `the stack joined by ${storeSetting()}` };
  const { default: pg } = await import('pg');
  const { host, port, database } = new pg.Client({ connectionString: storeSetting() });
  return { home: null, text: `the database ${database} at ${host}:${port}` };
}
