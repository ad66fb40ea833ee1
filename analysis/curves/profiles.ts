import { type Arm, type ArmName, isSolved, nameOf, type Run, solveArms } from '../../results/arms.js';
import { fullArms } from '../comparable/dropped-arms.js';
import { byPanel, placeFinder } from './layout.js';
import type { RankedStudy } from '../ranking/ranked-study.js';
import { bestByTrial, type Step, stepBudget, stepsOf } from './steps.js';
import { clockOf, MIN_SECONDS } from '../comparable/times.js';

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

/** The arms that were not dropped, or all where none is left. */
function standardOf(arms: readonly Arm[]): readonly Arm[] {
  const full = fullArms(arms);
  return full.length > 0 ? full : arms;
}

/**
 * Dolan and Moré's performance profiles: the share of instances that an arm solved within a factor of the
 * fastest arm of its panel. Only instances that all those arms have finished enter. A dropped arm sets
 * neither the instances nor the fastest time, and its share is of those instances that it ran.
 */
export function performanceProfiles(study: RankedStudy, budget: number): Profiles {
  const clock = clockOf(study.countBuilding);
  const solving = solveArms(study.arms);
  const placeOf = placeFinder(study.layout);
  const maxSteps = stepBudget(budget, solving, (arm) => placeOf(arm)!.coloured);
  const panels = byPanel(solving, study.layout).map(({ arms }) => arms);
  const acrossSolvers = panels.some((arms) => arms.some(({ solver }) => solver !== arms[0]!.solver));
  const curves = panels.flatMap((rivals) => {
    const standard = standardOf(rivals);
    const isTimed = (run: Run): boolean => clock(run) !== null;
    const trials = commonTrials(standard, isTimed);
    const entries = rivals.map((arm) => {
      const runs = arm.runs.filter((run) => trials.has(run.trial) && isTimed(run));
      const times = runs.filter(isSolved).map((run) => ({ x: Math.max(clock(run)!, MIN_SECONDS), run }));
      return { arm, total: runs.length, times };
    });
    const fastest = bestByTrial(
      entries.filter(({ arm }) => standard.includes(arm)).map(({ times }) => times),
    );
    return entries.map(({ arm, total, times }) => {
      const ratios = times.map(({ x, run }) => ({ x: Math.max(1, x / (fastest[run.trial]?.x ?? x)), run }));
      return { ...nameOf(arm), total, steps: stepsOf(ratios, maxSteps(arm)) };
    });
  });
  return { acrossSolvers, curves };
}
