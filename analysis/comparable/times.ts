import {
  type Arm,
  isFinished,
  isSolved,
  isWrong,
  type MeasureValues,
  type Run,
  solveArms,
  TIME,
} from '../../results/arms.js';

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

/** How the values of a measure are averaged. */
export interface Scale {
  /** The shift of its geometric mean. Null for a measure that can be negative, whose mean is arithmetic. */
  readonly shift: number | null;
  /** Smaller values, zero among them, count as this on a log axis and in a ratio. */
  readonly floor: number;
}

export interface MeasureName extends Scale {
  readonly name: string;
  /** Empty for a count. */
  readonly unit: string;
}

/** What tables and scatter plots compare: time, memory or a metric. */
export interface Measure extends MeasureName {
  /** Null for a run that does not count. */
  readonly of: (run: Run) => number | null;
}

export const TIME_SCALE: MeasureName = { name: TIME, unit: 's', shift: SHIFT_SECONDS, floor: MIN_SECONDS };

export const measureNameOf = ({ name, unit, shift, floor }: MeasureName): MeasureName => ({
  name,
  unit,
  shift,
  floor,
});

export const timeMeasure = (countBuilding: boolean): Measure => ({
  ...TIME_SCALE,
  of: clockOf(countBuilding),
});

/** A measure other than time. A run counts with the value that it reported, unless its answer is wrong. */
export function recordedMeasure({ name, unit, values }: MeasureValues): Measure {
  let [lowest, lowestPositive] = [Infinity, 1];
  for (const value of values.values()) {
    lowest = Math.min(lowest, value);
    if (value > 0) lowestPositive = Math.min(lowestPositive, value);
  }
  return {
    name,
    unit,
    shift: lowest < 0 ? null : 1,
    floor: lowestPositive / 10,
    of: (run) => (isWrong(run) ? null : (values.get(run.id) ?? null)),
  };
}

/** A mean is the arithmetic mean of the values on this scale, turned back by `fromScale`. */
export const toScale = (value: number, { shift }: Scale): number =>
  shift === null ? value : Math.log1p(value / shift);
export const fromScale = (value: number, { shift }: Scale): number =>
  shift === null ? value : shift * Math.expm1(value);

/** Null for no values. */
export function meanOf(values: readonly number[], scale: Scale): number | null {
  if (values.length === 0) return null;
  return fromScale(values.reduce((sum, value) => sum + toScale(value, scale), 0) / values.length, scale);
}

/** The mean over the runs that count; null when none does. */
export function armMean(runs: readonly Run[], measure: Measure): number | null {
  let [sum, count] = [0, 0];
  for (const run of runs) {
    const value = measure.of(run);
    if (value === null) continue;
    sum += toScale(value, measure);
    count++;
  }
  return count > 0 ? fromScale(sum / count, measure) : null;
}

/** exp(mean(log(t + shift))) − shift; null for no times. */
export const shiftedGeometricMean = (times: readonly number[]): number | null => meanOf(times, TIME_SCALE);
