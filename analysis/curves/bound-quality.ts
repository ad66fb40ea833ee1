import { type Arm, isFinished, nameOf } from '../../results/arms.js';
import type { ShareCurve } from './profiles.js';
import { MIN_GAP } from './solved-curves.js';
import { placeFinder } from './layout.js';
import type { RankedStudy } from '../ranking/ranked-study.js';
import { stepBudget, stepsOf } from './steps.js';

/** How near an arm's `relax` or `root` bounds come to the reference. `total` counts finished runs that have one. */
export interface BoundQuality extends ShareCurve {
  readonly mode: Arm['mode'];
  /** Of `total`, the runs that gave a bound not known to be wrong. */
  readonly bounded: number;
  /** Finished runs whose instance has no reference to measure from. */
  readonly unreferenced: number;
  /** A run without a sound bound counts as infinitely far; null when that makes the median infinite. */
  readonly medianGap: number | null;
}

export function boundQualities(study: RankedStudy, budget: number): BoundQuality[] {
  const bounding = study.arms.filter(({ mode }) => mode !== 'solve');
  const placeOf = placeFinder(study.layout);
  const maxSteps = stepBudget(budget, bounding, (arm) => placeOf(arm)!.coloured);
  return bounding.map((arm) => {
    const finished = arm.runs.filter(isFinished);
    const runs = finished.filter(({ hasReference }) => hasReference);
    const gaps = Float64Array.from(runs, ({ gap }) => gap ?? Infinity).sort();
    const median = ((gaps[(gaps.length - 1) >> 1] ?? NaN) + (gaps[gaps.length >> 1] ?? NaN)) / 2;
    const measured = runs.flatMap((run) =>
      run.gap === null ? [] : [{ x: Math.max(run.gap, MIN_GAP), run }],
    );
    return {
      ...nameOf(arm),
      mode: arm.mode,
      total: runs.length,
      bounded: measured.length,
      unreferenced: finished.length - runs.length,
      medianGap: Number.isFinite(median) ? median : null,
      steps: stepsOf(measured, maxSteps(arm)),
    };
  });
}
