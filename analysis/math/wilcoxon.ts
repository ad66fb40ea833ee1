const MAX_EXACT = 50;

export interface Wilcoxon {
  /** The differences that are not zero. */
  readonly pairs: number;
  /** The smaller of the two sums of ranks. */
  readonly statistic: number;
  /** Two-sided. */
  readonly p: number;
}

/** P(|Z| ≥ z) for a standard normal Z: a power series near zero, Laplace's continued fraction in the tail. */
function normalTails(z: number): number {
  const density = Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
  if (z < 3) {
    let sum = 0;
    for (let term = z, k = 3; term > 1e-18; term *= (z * z) / k, k += 2) sum += term;
    return 1 - 2 * density * sum;
  }
  let fraction = z;
  for (let k = 100; k > 0; k--) fraction = z + k / fraction;
  return (2 * density) / fraction;
}

/** The share of all 2ⁿ signings of the ranks whose positive sum is at most `statistic`. */
function exactTail(ranks: readonly number[], statistic: number): number {
  // Tied ranks are halves, so sums are counted in halves.
  const ways = new Float64Array(2 * statistic + 1);
  ways[0] = 1;
  for (const rank of ranks)
    for (let sum = ways.length - 1; sum >= 2 * rank; sum--) ways[sum]! += ways[sum - 2 * rank]!;
  return ways.reduce((total, count) => total + count) / 2 ** ranks.length;
}

/**
 * The signed-rank test. Zeros are dropped and ties share their mean rank. Exact up to 50 pairs; beyond, the
 * normal approximation with the variance corrected for ties. Null when no difference is left.
 */
export function wilcoxon(differences: readonly number[]): Wilcoxon | null {
  const sorted = differences.filter((value) => value !== 0).sort((a, b) => Math.abs(a) - Math.abs(b));
  const pairs = sorted.length;
  if (pairs === 0) return null;
  const ranks: number[] = [];
  for (let start = 0, end = 0; start < pairs; start = end) {
    while (end < pairs && Math.abs(sorted[end]!) === Math.abs(sorted[start]!)) end++;
    while (ranks.length < end) ranks.push((start + 1 + end) / 2);
  }
  const all = (pairs * (pairs + 1)) / 2;
  const positive = ranks.reduce((sum, rank, index) => (sorted[index]! > 0 ? sum + rank : sum), 0);
  const statistic = Math.min(positive, all - positive);
  const deviation = Math.sqrt(ranks.reduce((sum, rank) => sum + rank * rank, 0)) / 2;
  const p =
    pairs <= MAX_EXACT ? 2 * exactTail(ranks, statistic) : normalTails((all / 2 - statistic) / deviation);
  return { pairs, statistic, p: Math.min(p, 1) };
}
