import { type Arm, isFinished, isSolved, type Run, solveArms } from './arms.js';

export const SHIFT_SECONDS = 10;

/** Shorter times, zero among them, count as this on a log axis and in a ratio of two times. */
export const MIN_SECONDS = 0.001;

export const BUILD_TIME_CHOICES = ['auto', 'include', 'exclude'] as const;
export type BuildTimeChoice = (typeof BUILD_TIME_CHOICES)[number];

/** Whether times include building. `auto`: when it is more than 1% of some arm's time. */
export function countsBuilding(arms: readonly Arm[], choice: BuildTimeChoice): boolean {
  if (choice !== 'auto') return choice === 'include';
  return solveArms(arms).some(({ runs }) => {
    let [building, solving] = [0, 0];
    for (const { seconds, buildSeconds } of runs) {
      if (seconds === null) continue;
      building += buildSeconds ?? 0;
      solving += seconds;
    }
    return building > 0.01 * (building + solving);
  });
}

/** The time that a run counts for, or null when it has none yet or none was recorded. */
export type Clock = (run: Run) => number | null;

/** A finished run that did not get its answer is charged its limit. A `root` run's answer is to stop. */
export function clockOf(countBuilding: boolean, mode: Arm['mode'] = 'solve'): Clock {
  return (run) => {
    if (!isFinished(run)) return null;
    const answered = isSolved(run) || (mode === 'root' && run.verdict === 'stopped');
    const seconds = answered ? run.seconds : run.timeLimit;
    return seconds === null || !countBuilding ? seconds : seconds + (run.buildSeconds ?? 0);
  };
}

export function timesOf(runs: readonly Run[], clock: Clock): number[] {
  return runs.map(clock).filter((seconds) => seconds !== null);
}

export const shiftedLog = (seconds: number): number => Math.log1p(seconds / SHIFT_SECONDS);
export const fromShiftedLog = (value: number): number => SHIFT_SECONDS * Math.expm1(value);

/** exp(mean(log(t + shift))) − shift; null for no times. */
export function shiftedGeometricMean(times: readonly number[]): number | null {
  if (times.length === 0) return null;
  return fromShiftedLog(times.reduce((sum, seconds) => sum + shiftedLog(seconds), 0) / times.length);
}
