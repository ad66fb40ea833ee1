// What a race changes in a study. analysis/race/ decides the drops; this file only shows them.
import type { RaceSettings } from '../sweep/race-settings.js';
import { shortLabel, type Varying } from './arm-naming.js';
import { type Arm, type ArmName, type Drop, formulationKey, isCutShort, isFinished, nameOf } from './arms.js';
import { counted } from './wording.js';

/**
 * Moves the runs that lie after an arm's drop from `runs` to `leftOut`, so that no statistic meets them. Those of
 * them that have a result are the quick ones, and would flatter the arm.
 */
export function withRunsLeftOut(arms: readonly Arm[]): readonly Arm[] {
  if (!arms.some(({ race }) => race)) return arms;
  return arms.map((arm) => ({
    ...arm,
    runs: arm.runs.filter(({ afterDrop }) => !afterDrop),
    leftOut: arm.runs.filter(({ afterDrop }) => afterDrop),
  }));
}

/** The arms that a race has not cut short. */
export const fullArms = (arms: readonly Arm[]): Arm[] => arms.filter((arm) => !isCutShort(arm));

export interface DroppedArm extends ArmName, Drop {
  /** Its runs that count, and those that the race skipped. */
  readonly finished: number;
  readonly skipped: number;
}

export const skippedCount = ({ leftOut = [] }: Arm): number =>
  leftOut.filter(({ verdict }) => verdict === 'skipped').length;

/** Those that lasted longest come first. */
export function droppedArms(arms: readonly Arm[]): DroppedArm[] {
  return arms
    .flatMap((arm) =>
      arm.drop
        ? [
            {
              ...nameOf(arm),
              ...arm.drop,
              finished: arm.runs.filter(isFinished).length,
              skipped: skippedCount(arm),
            },
          ]
        : [],
    )
    .sort((a, b) => b.after - a.after || a.seconds - b.seconds);
}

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
  return `The race drops a ${noun} once it is shown not to be the fastest${rivals}; the chance that the fastest is dropped is at most ${Number((100 * risk).toPrecision(6))}%.`;
}

/** How to read the evidence of a drop. */
export const DROP_EVIDENCE_RULE =
  'Both means are over the instances up to the drop, in the race’s shuffled order, and count building, up to the limit. The fastest would meet evidence this strong with a chance of at most p, which is 0 where no further result could undo the loss.';

/** Null when no run is left out. */
export function raceNote(
  arms: readonly Arm[],
  skipped: number,
  afterDrop: number,
  { noun }: Varying,
): string | null {
  if (!arms.some(isCutShort)) return null;
  const dropped = arms.filter((arm) => arm.drop || isCutShort(arm)).length;
  const reused =
    afterDrop > 0
      ? ` Left out of the statistics: ${counted(afterDrop, 'result')} on instances after a drop, where only the quick runs have one.`
      : '';
  return `A race dropped ${counted(dropped, noun)} and skipped ${counted(skipped, 'run')}. A skipped run counts as neither solved nor unsolved, and a dropped ${noun} is compared only on the instances that it ran.${reused}`;
}
