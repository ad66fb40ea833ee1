import type { Varying } from '../../analysis/comparable/arm-naming.js';
import type { DroppedArm } from '../../analysis/comparable/dropped-arms.js';
import { formulationKey } from '../../results/arms.js';
import type { RaceSettings } from '../../sweep/race-settings.js';
import { shortLabel } from './arm-labels.js';
import { withArticle } from './wording.js';

/** Names the arm that one lost to, which a filter may have hidden. */
export const winnerLabel = (arm: DroppedArm, varying: Varying): string =>
  shortLabel(arm.leader, {
    ...varying,
    solver: varying.solver || arm.solver !== arm.leader.solver,
    formulation: varying.formulation || formulationKey(arm) !== formulationKey(arm.leader),
  });

/** What a drop claims, and at what risk. */
export function dropRule({ risk, within }: RaceSettings, { noun }: Varying): string {
  const rivals = within ? ` with the same ${within}` : '';
  return `The race drops ${withArticle(noun)} once it is shown not to be the fastest${rivals}; the chance that the fastest is dropped is at most ${Number((100 * risk).toPrecision(6))}%.`;
}

/** How to read the evidence of a drop. */
export const DROP_EVIDENCE_RULE =
  'Both means cover the instances up to the drop, in the race’s shuffled order. They include building, and no run counts for more than its limit. The chance of evidence this strong against the fastest is at most p, which is 0 when no further result could undo the loss.';
