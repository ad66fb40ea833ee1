/** What is stored of the check of a run's point. */
import { examinePoint } from './check.js';
import { CHECK_VERSION } from './check/version.js';
import type { Instance } from './instance.js';

export { CHECK_VERSION };

/** The fields are those of a `Result` row. `Examination` says what each means. */
export interface CheckRecord {
  /** Null when no point was checked. */
  readonly violation: number | null;
  /** Where the largest violation lies, or why there was no check. */
  readonly checkNote: string | null;
  readonly checkedObjective: number | null;
  readonly pointViolation: number | null;
  readonly repaired: boolean | null;
  readonly safeObjective: number | null;
  readonly checkVersion: number;
}

/** The record of a run that has no point to check. */
export const UNCHECKED: CheckRecord = {
  violation: null,
  checkNote: null,
  checkedObjective: null,
  pointViolation: null,
  repaired: null,
  safeObjective: null,
  checkVersion: CHECK_VERSION,
};

export function checkRecord(
  { model, uncheckedReason }: Pick<Instance, 'model' | 'uncheckedReason'>,
  values: ReadonlyMap<string, number>,
  claimedObjective: number | null,
): CheckRecord {
  if (!model) return { ...UNCHECKED, checkNote: uncheckedReason };
  const { where, objective, ...examination } = examinePoint(model, values, claimedObjective);
  return { ...examination, checkNote: where, checkedObjective: objective, checkVersion: CHECK_VERSION };
}
