import type { Database } from '../store/database.js';
import type { Arm } from './arms.js';
import { withRunsLeftOut } from './dropped-arms.js';
import { updateRace } from './race/update-race.js';
import { type Reading, readSweepRuns, type StoreSchedule } from './read-arms.js';

/** A result in any sweep can undo a race's decision, so the decision is made again before it is shown. */
export async function readCurrentRuns(
  database: Database,
  sweepId: number,
  earlier?: Reading,
  schedule?: StoreSchedule,
): Promise<Reading> {
  return readSweepRuns(database, sweepId, await updateRace(database, sweepId, earlier, schedule), schedule);
}

export async function readCurrentArms(database: Database, sweepId: number): Promise<readonly Arm[]> {
  return withRunsLeftOut((await readCurrentRuns(database, sweepId)).arms);
}
