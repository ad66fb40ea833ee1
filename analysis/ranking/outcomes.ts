import {
  allRunsOf,
  type Arm,
  type ArmName,
  isFinished,
  isWrong,
  nameOf,
  type Run,
} from '../../results/arms.js';
import { type Verdict, VERDICTS } from '../../results/verdicts.js';
import { armMean, clockOf, TIME_SCALE } from '../comparable/times.js';

export interface OutcomeRow extends ArmName, Pick<Arm, 'mode'> {
  /** Pending runs are included, and skipped ones are not. */
  readonly total: number;
  readonly counts: Record<Verdict, number>;
  /** The results that lie after the arm's drop. They are not in `counts`, unless they are wrong or disputed. */
  readonly afterDrop: number;
  /** The solved runs that rest on no checked point. */
  readonly unchecked: number;
  /** The shifted geometric mean over finished runs, the unsolved ones charged their limit. */
  readonly meanSeconds: number | null;
}

export const AFTER_DROP = 'after-drop';

/** The column of the outcome table that counts a run. */
export function outcomeName(run: Run): Verdict | typeof AFTER_DROP {
  const keepsVerdict = !run.afterDrop || !isFinished(run) || isWrong(run) || run.verdict === 'disputed';
  return keepsVerdict ? run.verdict : AFTER_DROP;
}

export function outcomeOf(arm: Arm, countBuilding: boolean): OutcomeRow {
  const counts = Object.fromEntries(VERDICTS.map((verdict) => [verdict, 0])) as Record<Verdict, number>;
  let unchecked = 0;
  for (const run of arm.runs) {
    counts[run.verdict]++;
    if (run.unchecked) unchecked++;
  }
  let afterDrop = 0;
  for (const name of arm.leftOut?.map(outcomeName) ?? []) {
    if (name === AFTER_DROP) afterDrop++;
    else counts[name]++;
  }
  const total = allRunsOf(arm).length - counts.skipped;
  const meanSeconds = armMean(arm.runs, { ...TIME_SCALE, of: clockOf(countBuilding, arm.mode) });
  return { ...nameOf(arm), mode: arm.mode, total, counts, afterDrop, unchecked, meanSeconds };
}
