import { type Interval, pairedContrast, pairedInterval } from '../math/paired-ratio.js';
import { type Scale, TIME_SCALE, toScale } from '../comparable/times.js';
import { type Wilcoxon, wilcoxon } from '../math/wilcoxon.js';

export interface SpeedRatio {
  readonly instances: number;
  /**
   * The baseline's shifted geometric mean over the other's: above 1, the other is faster. For a measure that
   * can be negative, it is the baseline's mean less the other's.
   */
  readonly ratio: number;
  /** Null for too few instances. */
  readonly interval: Interval | null;
  /** On the differences of log(t + shift). */
  readonly test: Wilcoxon | null;
}

/** Compares two arms by their times, or another measure, on the same instances. Null for no instances. */
export function speedRatio(
  pairs: readonly (readonly [baseline: number, other: number])[],
  scale: Scale = TIME_SCALE,
): SpeedRatio | null {
  if (pairs.length === 0) return null;
  const baseline = Float64Array.from(pairs, ([value]) => toScale(value, scale));
  const other = Float64Array.from(pairs, ([, value]) => toScale(value, scale));
  return {
    instances: pairs.length,
    ratio: pairedContrast(baseline, other, scale),
    interval: pairedInterval(baseline, other, scale),
    // The differences are rounded, so that the last bit of a logarithm does not break a tie.
    test: wilcoxon(Array.from(baseline, (value, index) => Number((value - other[index]!).toFixed(12)))),
  };
}
