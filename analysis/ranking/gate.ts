/** Decides whether a candidate passes against a baseline. */
import type { Comparison, PairPoint } from './arm-pair.js';
import { MIN_SECONDS, shiftedGeometricMean } from '../comparable/times.js';

export const DEFAULT_MAX_SLOWDOWN = 1.1;

/** Starting a process varies by about this much, so a smaller difference in the means needs its interval's support. */
const TIMER_NOISE_SECONDS = 0.05;

/** The candidate's mean time over the baseline's: above 1, the candidate is slower. */
export interface Slowdown {
  readonly ratio: number;
  /** The 95% interval; null for too few instances. */
  readonly interval: readonly [low: number, high: number] | null;
  readonly instances: number;
  /** Shifted geometric means, with an unsolved run charged its limit. */
  readonly baselineSeconds: number;
  readonly candidateSeconds: number;
}

export function slowdownOf({ speed, points }: Comparison): Slowdown | null {
  if (!speed) return null;
  const mean = (side: 'baseline' | 'other'): number =>
    shiftedGeometricMean(points.map((point) => point[side].value))!;
  return {
    ratio: 1 / speed.ratio,
    interval: speed.interval && [1 / speed.interval[1], 1 / speed.interval[0]],
    instances: speed.instances,
    baselineSeconds: mean('baseline'),
    candidateSeconds: mean('other'),
  };
}

export function isTooSlow(
  { ratio, interval, baselineSeconds, candidateSeconds }: Slowdown,
  maxSlowdown: number,
): boolean {
  if (ratio <= maxSlowdown) return false;
  const isSurelySlower = interval !== null && interval[0] > Math.min(1, maxSlowdown);
  return (
    isSurelySlower || Math.abs(candidateSeconds - baselineSeconds) >= TIMER_NOISE_SECONDS || maxSlowdown < 1
  );
}

/** One instance on both sides. `run` is the slowest of that side's runs on it. */
export interface InstanceChange {
  readonly instance: string;
  /** The candidate's time over the baseline's. */
  readonly ratio: number;
  readonly baseline: { readonly seconds: number; readonly solved: boolean; readonly run: number };
  readonly candidate: InstanceChange['baseline'];
}

/** The instances in the order of their change. Times are shifted by a second for this, so that noise ranks low. */
export function largestChanges(points: readonly PairPoint[], count: number): InstanceChange[] {
  const size = ({ baseline, other }: PairPoint): number =>
    Math.abs(Math.log1p(other.value) - Math.log1p(baseline.value));
  const side = ({ value, solved, run }: PairPoint['baseline']): InstanceChange['baseline'] => ({
    seconds: value,
    solved,
    run,
  });
  return points
    .toSorted((a, b) => size(b) - size(a))
    .slice(0, count)
    .map(({ instance, baseline, other }) => ({
      instance,
      ratio: Math.max(other.value, MIN_SECONDS) / Math.max(baseline.value, MIN_SECONDS),
      baseline: side(baseline),
      candidate: side(other),
    }));
}
