import type { Arm } from './arms.js';
import { type Measure, toScale } from './times.js';

/** By an instance's index, an arm's mean over its seeds, on the measure's scale. NaN where it has no value. */
export type InstanceMeans = Float64Array;

export function instanceMeans(arms: readonly Arm[], measure: Measure): InstanceMeans[] {
  let length = 0;
  for (const { runs } of arms) for (const { instance } of runs) length = Math.max(length, instance.index + 1);
  return arms.map(({ runs }) => {
    const [sums, counts] = [new Float64Array(length), new Uint32Array(length)];
    for (const run of runs) {
      const value = measure.of(run);
      if (value === null) continue;
      sums[run.instance.index]! += toScale(value, measure);
      counts[run.instance.index]!++;
    }
    for (let index = 0; index < length; index++) sums[index]! /= counts[index]!;
    return sums;
  });
}

/** The values of two arms on the instances where both have one. */
export function inCommon(first: InstanceMeans, second: InstanceMeans): [Float64Array, Float64Array] {
  const [firstValues, secondValues] = [new Float64Array(first.length), new Float64Array(first.length)];
  let length = 0;
  for (let index = 0; index < first.length; index++) {
    if (Number.isNaN(first[index]! + second[index]!)) continue;
    firstValues[length] = first[index]!;
    secondValues[length++] = second[index]!;
  }
  return [firstValues.subarray(0, length), secondValues.subarray(0, length)];
}

/** The mean of `values[i] − offsets[i]` over the places that have a value; NaN when none has. */
function meanAbove(values: Float64Array, offsets: Float64Array): number {
  let [sum, count] = [0, 0];
  for (let index = 0; index < values.length; index++) {
    if (Number.isNaN(values[index])) continue;
    sum += values[index]! - offsets[index]!;
    count++;
  }
  return sum / count;
}

const MAX_ROUNDS = 50;
const SETTLED = 1e-6;

/**
 * A score for each arm, lower being better, that does not favour an arm for having met easier instances. It is
 * the arm's term in a least-squares fit of value = arm + instance. When all arms have a value on the same
 * instances, the scores are their means. NaN for an arm without a value.
 */
export function adjustedMeans(means: readonly InstanceMeans[]): number[] {
  const difficulty = new Float64Array(means[0]?.length ?? 0);
  let scores = means.map((values) => meanAbove(values, difficulty));
  if (coverSameInstances(means)) return scores;
  for (let round = 0, change = Infinity; round < MAX_ROUNDS && change > SETTLED; round++) {
    const counts = new Uint32Array(difficulty.fill(0).length);
    for (const [arm, values] of means.entries())
      for (let index = 0; index < values.length; index++) {
        if (Number.isNaN(values[index])) continue;
        difficulty[index]! += values[index]! - scores[arm]!;
        counts[index]!++;
      }
    for (let index = 0; index < counts.length; index++) difficulty[index]! /= counts[index]!;
    const next = means.map((values) => meanAbove(values, difficulty));
    change = next.reduce((largest, score, arm) => Math.max(largest, Math.abs(score - scores[arm]!) || 0), 0);
    scores = next;
  }
  return scores;
}

/** Whether the arms that have any value have one on exactly the same instances. */
export function coverSameInstances(means: readonly InstanceMeans[]): boolean {
  const [first, ...others] = means.filter((values) => !values.every(Number.isNaN));
  for (const values of others)
    for (let index = 0; index < values.length; index++)
      if (Number.isNaN(values[index]) !== Number.isNaN(first![index])) return false;
  return true;
}
