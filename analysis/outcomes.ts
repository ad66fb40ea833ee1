import type { Database } from '../store/database.js';
import { type Verdict, VERDICTS } from '../store/verdict-names.js';
import { type Arm, type ArmName, nameOf } from './arms.js';
import { readArms } from './read-arms.js';
import { armMean, clockOf, TIME_SCALE } from './times.js';

export interface OutcomeRow extends ArmName, Pick<Arm, 'mode'> {
  /** Pending runs included. */
  readonly total: number;
  readonly counts: Record<Verdict, number>;
  /** The solved runs that rest on no checked point. */
  readonly unchecked: number;
  /** The shifted geometric mean over finished runs, the unsolved ones charged their limit. */
  readonly meanSeconds: number | null;
}

export function outcomeOf(arm: Arm, countBuilding: boolean): OutcomeRow {
  const counts = Object.fromEntries(VERDICTS.map((verdict) => [verdict, 0])) as Record<Verdict, number>;
  let unchecked = 0;
  for (const run of arm.runs) {
    counts[run.verdict]++;
    if (run.unchecked) unchecked++;
  }
  const meanSeconds = armMean(arm.runs, { ...TIME_SCALE, of: clockOf(countBuilding, arm.mode) });
  return { ...nameOf(arm), mode: arm.mode, total: arm.runs.length, counts, unchecked, meanSeconds };
}

/** One row for each mode, solver, reformulation and ε, in that order. Times are the solver's alone. */
export async function readOutcomes(database: Database, sweepId: number): Promise<OutcomeRow[]> {
  return (await readArms(database, sweepId)).map((arm) => outcomeOf(arm, false));
}
