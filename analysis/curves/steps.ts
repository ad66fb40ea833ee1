import type { Run } from '../../results/arms.js';

/** `count` runs have a value of at most `x`, which is the value of this run. */
export type Step = readonly [x: number, count: number, run: number, instance: string];

export interface Measured {
  readonly x: number;
  readonly run: Run;
}

const byValue = (a: Measured, b: Measured): number => a.x - b.x || a.run.id - b.run.id;

/**
 * The cumulative count of positive values, from `base` up. Of more than `maxSteps` values it keeps the lowest, and
 * the highest in each of `maxSteps` equal parts of a log axis. Every step is exact, the last one included.
 */
export function stepsOf(measured: readonly Measured[], maxSteps: number, base = 0): Step[] {
  const step = ({ x, run }: Measured, count: number): Step => [x, base + count, run.id, run.instance.name];
  if (measured.length <= maxSteps)
    return measured.toSorted(byValue).map((item, index) => step(item, index + 1));
  let [lowest, highest] = [measured[0]!, 0];
  for (const item of measured) {
    if (byValue(item, lowest) < 0) lowest = item;
    if (item.x > highest) highest = item.x;
  }
  const span = Math.log(highest / lowest.x) || 1;
  const parts = Array.from({ length: Math.floor(maxSteps) + 1 }, () => ({ count: 0, last: lowest }));
  for (const item of measured) {
    const part = parts[Math.floor((Math.log(item.x / lowest.x) / span) * (parts.length - 1))]!;
    part.count++;
    if (byValue(item, part.last) > 0) part.last = item;
  }
  const steps = parts[0]!.last === lowest ? [] : [step(lowest, 1)];
  let total = 0;
  for (const { count, last } of parts) if (count > 0) steps.push(step(last, (total += count)));
  return steps;
}

/** A grey curve is a backdrop, and needs few steps. */
const MIN_STEPS = { coloured: 30, grey: 16 };

/** Shares a figure's budget of steps among its curves. The coloured ones share all of it. */
export function stepBudget<T>(
  budget: number,
  curves: readonly T[],
  isColoured: (curve: T) => boolean,
): (curve: T | null) => number {
  const colouredCount = Math.max(curves.filter(isColoured).length, 1);
  return (curve) =>
    curve === null || isColoured(curve)
      ? Math.max(MIN_STEPS.coloured, Math.floor(budget / colouredCount))
      : Math.max(MIN_STEPS.grey, Math.floor(budget / curves.length));
}

/** By trial, the lowest of the values of that instance and seed. Undefined for a trial without one. */
export function bestByTrial(curves: readonly (readonly Measured[])[]): (Measured | undefined)[] {
  let length = 0;
  for (const curve of curves) for (const { run } of curve) length = Math.max(length, run.trial + 1);
  const best = new Array<Measured | undefined>(length).fill(undefined);
  for (const curve of curves)
    for (const measured of curve)
      if (measured.x < (best[measured.run.trial]?.x ?? Infinity)) best[measured.run.trial] = measured;
  return best;
}
