import { criticalT } from './student.js';
import { fromScale, type Scale } from '../comparable/times.js';

// The functions here take two arms' values on the same instances, already put on their scale by `toScale`.

/** Every interval is a 95% one. */
export const RISK = 0.05;
/** Fewer instances give an interval that is far too narrow. */
export const MIN_INSTANCES = 6;
/** With more instances the bootstrap is slow, and the jackknife gives the same interval. */
export const MAX_RESAMPLED = 100;
const RESAMPLES = 2000;

export type Interval = readonly [low: number, high: number];

function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index]!;
  return sum;
}

/** The ratio of two means; their difference for a measure that can be negative. */
export function contrastOfMeans(first: number, second: number, scale: Scale): number {
  if (scale.shift === null) return first - second;
  return Math.max(fromScale(first, scale), scale.floor) / Math.max(fromScale(second, scale), scale.floor);
}

export const pairedContrast = (first: Float64Array, second: Float64Array, scale: Scale): number =>
  contrastOfMeans(sumOf(first) / first.length, sumOf(second) / second.length, scale);

/** The contrast of two equal arms. */
export const noContrast = ({ shift }: Scale): number => (shift === null ? 0 : 1);

/**
 * Student's interval around the logarithm of the ratio, or around the difference. The standard error is the
 * jackknife's, which leaves out each instance in turn, so an advantage that rests on one instance is not found.
 */
export function jackknifeInterval(
  first: Float64Array,
  second: Float64Array,
  scale: Scale,
  risk = RISK,
): Interval {
  const { length } = first;
  const isRatio = scale.shift !== null;
  const [firstSum, secondSum] = [sumOf(first), sumOf(second)];
  const whole = contrastOfMeans(firstSum / length, secondSum / length, scale);
  let [sum, squares] = [0, 0];
  for (let index = 0; index < length; index++) {
    const rest = contrastOfMeans(
      (firstSum - first[index]!) / (length - 1),
      (secondSum - second[index]!) / (length - 1),
      scale,
    );
    const change = isRatio ? Math.log(rest / whole) : rest - whole;
    sum += change;
    squares += change * change;
  }
  const variance = (Math.max(0, squares - (sum * sum) / length) * (length - 1)) / length;
  const margin = criticalT(risk, length - 1) * Math.sqrt(variance);
  return isRatio ? [whole / Math.exp(margin), whole * Math.exp(margin)] : [whole - margin, whole + margin];
}

/** Percentiles over seeded resamples of the instances, so the same values give the same interval. */
function bootstrapInterval(first: Float64Array, second: Float64Array, scale: Scale): Interval {
  const { length } = first;
  const contrasts = new Float64Array(RESAMPLES);
  let random = 1;
  for (let resample = 0; resample < RESAMPLES; resample++) {
    let [firstSum, secondSum] = [0, 0];
    for (let draw = 0; draw < length; draw++) {
      // Numerical Recipes' linear congruential generator, written inline for speed.
      random = (Math.imul(random, 1_664_525) + 1_013_904_223) | 0;
      const index = ((random >>> 0) * 2 ** -32 * length) | 0;
      firstSum += first[index]!;
      secondSum += second[index]!;
    }
    contrasts[resample] = contrastOfMeans(firstSum / length, secondSum / length, scale);
  }
  contrasts.sort();
  const percentile = (share: number): number => {
    const place = share * (RESAMPLES - 1);
    const [below, above] = [contrasts[Math.floor(place)]!, contrasts[Math.ceil(place)]!];
    return below + (above - below) * (place % 1);
  };
  return [percentile(RISK / 2), percentile(1 - RISK / 2)];
}

/** The 95% interval of one comparison; null for too few instances. */
export function pairedInterval(first: Float64Array, second: Float64Array, scale: Scale): Interval | null {
  if (first.length < MIN_INSTANCES) return null;
  return (first.length <= MAX_RESAMPLED ? bootstrapInterval : jackknifeInterval)(first, second, scale);
}
