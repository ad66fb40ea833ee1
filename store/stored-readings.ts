import { codeOf } from '../support/errors.js';
import type { Session } from './database.js';

/** analysis/run-groups.ts says what the two parts hold. */
export interface StoredReading {
  readonly header: string;
  readonly numbers: Uint8Array;
}

// Both queries are raw SQL, because they carry megabytes and the page waits for them.

/** Undefined when none is stored for this version of the sweep. */
export async function readStoredReading(
  { query }: Session,
  sweepId: number,
  version: string,
): Promise<StoredReading | undefined> {
  const [found] = await query<StoredReading>(
    'SELECT header, numbers FROM stored_readings WHERE sweep_id = $1 AND version = $2',
    [sweepId, version],
  );
  return found;
}

/** A read-only session, a user who may not write, and a sweep that was removed meanwhile. */
const CANNOT_STORE = ['25006', '42501', '23503'];

/** Where it cannot be stored, the next reader judges the sweep again and nothing is lost. */
export async function saveStoredReading(
  { query }: Session,
  sweepId: number,
  version: string,
  { header, numbers }: StoredReading,
): Promise<void> {
  try {
    await query(
      `INSERT INTO stored_readings VALUES ($1, $2, $3, $4)
       ON CONFLICT (sweep_id) DO UPDATE SET version = excluded.version, header = excluded.header, numbers = excluded.numbers`,
      [sweepId, version, header, numbers],
    );
  } catch (error) {
    if (!CANNOT_STORE.includes(codeOf(error) ?? '')) throw error;
  }
}
