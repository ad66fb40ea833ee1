import { setImmediate as yieldToOthers } from 'node:timers/promises';
import { mean, quantileSorted } from 'd3-array';

import { fromShiftedLog, MIN_SECONDS, shiftedLog } from './times.js';
import { type Wilcoxon, wilcoxon } from './wilcoxon.js';

const RESAMPLES = 2000;
/** Resamples of fewer instances give an interval far too narrow. */
const MIN_RESAMPLED = 6;
const DRAWS_BETWEEN_YIELDS = 500_000;

export interface SpeedRatio {
  readonly instances: number;
  /** The baseline's shifted geometric mean over the other's: above 1, the other is faster. */
  readonly ratio: number;
  /** The 95% percentile interval of a paired bootstrap; null for too few instances. */
  readonly interval: readonly [number, number] | null;
  /** On the differences of log(t + shift). */
  readonly test: Wilcoxon | null;
}

const ratioOf = (baseline: number, other: number): number =>
  Math.max(fromShiftedLog(baseline), MIN_SECONDS) / Math.max(fromShiftedLog(other), MIN_SECONDS);

/** Draws with Numerical Recipes' linear congruential generator, inline because this loop is most of a report's time. */
function resampledRatio(baseline: Float64Array, other: Float64Array, state: Uint32Array): number {
  const { length } = baseline;
  let random = state[0]! | 0;
  let baselineSum = 0;
  let otherSum = 0;
  for (let draw = 0; draw < length; draw++) {
    random = (Math.imul(random, 1_664_525) + 1_013_904_223) | 0;
    const index = ((random >>> 0) * 2 ** -32 * length) | 0;
    baselineSum += baseline[index]!;
    otherSum += other[index]!;
  }
  state[0] = random;
  return ratioOf(baselineSum / length, otherSum / length);
}

/** Compares two arms by their times on the same instances. The same times give the same interval. */
export async function speedRatio(
  pairs: readonly (readonly [baseline: number, other: number])[],
): Promise<SpeedRatio | null> {
  const instances = pairs.length;
  if (instances === 0) return null;
  const baseline = Float64Array.from(pairs, ([seconds]) => shiftedLog(seconds));
  const other = Float64Array.from(pairs, ([, seconds]) => shiftedLog(seconds));
  const state = Uint32Array.of(1);
  const ratios: number[] = [];
  while (ratios.length < RESAMPLES) {
    ratios.push(resampledRatio(baseline, other, state));
    // The page's server shares its process with a worker.
    if (ratios.length % Math.ceil(DRAWS_BETWEEN_YIELDS / instances) === 0) await yieldToOthers();
  }
  ratios.sort((a, b) => a - b);
  return {
    instances,
    ratio: ratioOf(mean(baseline)!, mean(other)!),
    interval:
      instances >= MIN_RESAMPLED ? [quantileSorted(ratios, 0.025)!, quantileSorted(ratios, 0.975)!] : null,
    // Rounded, so that the last bit of a logarithm does not break a tie.
    test: wilcoxon(Array.from(baseline, (value, index) => Number((value - other[index]!).toFixed(12)))),
  };
}
