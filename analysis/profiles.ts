import { type Arm, type ArmName, isSolved, nameOf, type Run, solveArms } from './arms.js';
import { byPanel, placeFinder } from './layout.js';
import type { RankedStudy } from './ranked-study.js';
import { bestByTrial, type Step, stepBudget, stepsOf } from './steps.js';
import { clockOf, MIN_SECONDS } from './times.js';

/** A cumulative share: each step's count over `total`. */
export interface ShareCurve extends ArmName {
  readonly total: number;
  readonly steps: readonly Step[];
}

export interface Profiles {
  /** True when a panel holds more than one solver. */
  readonly acrossSolvers: boolean;
  readonly curves: readonly ShareCurve[];
}

/** The pairs of an instance and a seed whose run passes the test in every arm. */
export function commonTrials(arms: readonly Arm[], passes: (run: Run) => boolean): Set<number> {
  const counts = new Map<number, number>();
  for (const { runs } of arms)
    for (const run of runs) if (passes(run)) counts.set(run.trial, (counts.get(run.trial) ?? 0) + 1);
  return new Set([...counts].filter(([, count]) => count === arms.length).map(([trial]) => trial));
}

/**
 * Dolan and Moré's performance profiles: the share of instances that an arm solved within a factor of the
 * fastest arm of its panel. Only instances that all those arms have finished enter.
 */
export function performanceProfiles(study: RankedStudy, budget: number): Profiles {
  const clock = clockOf(study.countBuilding);
  const solving = solveArms(study.arms);
  const placeOf = placeFinder(study.layout);
  const maxSteps = stepBudget(budget, solving, (arm) => placeOf(arm)!.coloured);
  const panels = byPanel(solving, study.layout).map(({ arms }) => arms);
  const acrossSolvers = panels.some((arms) => arms.some(({ solver }) => solver !== arms[0]!.solver));
  const curves = panels.flatMap((rivals) => {
    const trials = commonTrials(rivals, (run) => clock(run) !== null);
    const times = rivals.map(({ runs }) =>
      runs
        .filter((run) => trials.has(run.trial) && isSolved(run))
        .map((run) => ({ x: Math.max(clock(run)!, MIN_SECONDS), run })),
    );
    const fastest = bestByTrial(times);
    return rivals.map((arm, index) => {
      const ratios = times[index]!.map(({ x, run }) => ({ x: x / fastest[run.trial]!.x, run }));
      return {
        ...nameOf(arm),
        total: trials.size,
        steps: stepsOf(ratios, maxSteps(arm)),
      };
    });
  });
  return { acrossSolvers, curves };
}
