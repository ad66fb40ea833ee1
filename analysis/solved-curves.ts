import { type Arm, type ArmName, bySolver, isFinished, isSolved, nameOf, solveArms } from './arms.js';
import { bestByTrial, type Measured, type Step, stepsACurve, stepsOf } from './steps.js';
import type { Study } from './study.js';
import { type Clock, clockOf, MIN_SECONDS } from './times.js';

/** Smaller gaps, zero among them, are drawn here. */
export const MIN_GAP = 1e-6;

export interface SolvedCurve {
  /** Null for the virtual best: for each instance, the best of this solver's arms. */
  readonly arm: ArmName | null;
  readonly times: readonly Step[];
  /** The count goes on over the runs that timed out, by their absolute gap. */
  readonly gaps: readonly Step[];
}

export interface SolvedPanel {
  readonly solver: string;
  readonly timeLimit: number;
  /** The most that any one arm has finished. */
  readonly finished: number;
  readonly curves: readonly SolvedCurve[];
}

function measure({ runs }: Arm, clock: Clock): { times: Measured[]; gaps: Measured[] } {
  const times: Measured[] = [];
  const gaps: Measured[] = [];
  for (const run of runs) {
    if (isSolved(run)) times.push({ x: Math.max(clock(run) ?? run.timeLimit, MIN_SECONDS), run });
    else if (run.gap !== null) gaps.push({ x: Math.max(run.gap, MIN_GAP), run });
  }
  return { times, gaps };
}

/** Solved against time, a panel a solver, in about `budget` steps. */
export function solvedPanels(study: Study, budget: number): SolvedPanel[] {
  const clock = clockOf(study.countBuilding);
  const solving = solveArms(study.arms);
  const most = stepsACurve(budget, solving.length);
  const curve = (arm: ArmName | null, times: Measured[], gaps: Measured[]): SolvedCurve => ({
    arm,
    times: stepsOf(times, most),
    gaps: stepsOf(gaps, most / 2, times.length),
  });
  return bySolver(solving).map(([solver, arms]) => {
    const measured = arms.map((arm) => ({ arm: nameOf(arm), ...measure(arm, clock) }));
    const curves = measured.map(({ arm, times, gaps }) => curve(arm, times, gaps));
    if (arms.length > 1) {
      const fastest = bestByTrial(measured.map(({ times }) => times));
      const closest = [...bestByTrial(measured.map(({ gaps }) => gaps)).values()];
      curves.unshift(
        curve(
          null,
          [...fastest.values()],
          closest.filter(({ run }) => !fastest.has(run.trial)),
        ),
      );
    }
    let [timeLimit, finished] = [0, 0];
    for (const { runs } of arms) {
      timeLimit = runs.reduce((longest, run) => Math.max(longest, run.timeLimit), timeLimit);
      finished = Math.max(finished, runs.filter(isFinished).length);
    }
    return { solver, timeLimit, finished, curves };
  });
}
