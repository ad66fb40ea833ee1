/** Heuristics for how much work probing may take, and which findings to use. They cannot make the program invalid. */
import type { Term } from '../../model.js';
import type { Findings, PairBound, SubsetBound } from './probe.js';
import { sumOf } from './prober.js';
import type { Problem } from './problem.js';

const WORK_FACTOR = 1500;
const MIN_WORK = 1e6;
const MAX_WORK = 5e9;

/** A bound is worth a row when it gains this share of the way from the box's own bound to the best point. */
const MIN_GAIN = 1e-3;

/** Probing is worth using when it rules out this share of the pairs of disjuncts; each is also its own pair. */
const MIN_RULED_OUT = 0.25;

/** It is also worth using when a bound on some terms gains this many times the least gain. */
const LARGE_GAIN = 20;

/** More rows than this slow each node of a solver by more than they save in nodes. */
const MAX_PAIR_ROWS_PER_OPTION = 3;

/** A solver bounds linear rows faster than probing can, so the budget grows with the curved ones and their axes. */
export function budgetOf({ options, sharedCost }: Problem): number {
  const curved = [sharedCost, ...options.flatMap(({ rows }) => rows)].filter(
    ({ products }) => products.length > 0,
  );
  if (curved.length === 0) return 0;
  const size = curved.length * new Set(curved.flatMap(({ axes }) => axes)).size;
  return Math.min(Math.max(WORK_FACTOR * size * size, MIN_WORK), MAX_WORK);
}

export function minGainOf({ cost }: Problem, { cutoff, bounds }: Findings): number {
  return MIN_GAIN * (Math.min(cutoff, cost.max) - bounds.floor);
}

export interface PairRow extends Pick<PairBound, 'options'> {
  readonly terms: readonly Term[];
  /** The least value of the terms on the box, and how much more they are where both options hold. */
  readonly floor: number;
  readonly gain: number;
}

/** The pairs with the largest gains. A lower bound on curved terms would not be a convex row, so it gets none. */
export function usefulPairBounds(problem: Problem, findings: Findings): PairRow[] {
  const { sharedCost, choices, options: all } = problem;
  if (findings.isComplete || sharedCost.products.length > 0) return [];
  const minGain = minGainOf(problem, findings);
  return findings.pairs
    .filter(({ options }) => findings.bounds.allows(...options))
    .map(({ options, bound }) => {
      const parts = [sharedCost, ...options.map(({ choice }) => choices[choice]!.cost)];
      const floor = sumOf(parts, ({ min }) => min);
      return { options, terms: parts.flatMap(({ terms }) => terms), floor, gain: bound - floor };
    })
    .filter(({ gain }) => gain > minGain)
    .sort((a, b) => b.gain - a.gain)
    .slice(0, MAX_PAIR_ROWS_PER_OPTION * all.length);
}

const gainOf = ({ choices, bound }: SubsetBound): number => bound - sumOf(choices, ({ cost }) => cost.min);

export function usefulSubsetBounds(problem: Problem, findings: Findings): SubsetBound[] {
  const minGain = minGainOf(problem, findings);
  return findings.isComplete ? [] : findings.subsets.filter((subset) => gainOf(subset) > minGain);
}

export function isWorthUsing(problem: Problem, findings: Findings): boolean {
  const { options } = problem;
  const { bounds } = findings;
  let [pairs, allowed] = [0, 0];
  for (const a of options) {
    for (const b of options) {
      if (a !== b && a.choice === b.choice) continue;
      pairs++;
      if (bounds.allows(a, b)) allowed++;
    }
  }
  const largeGain = LARGE_GAIN * minGainOf(problem, findings);
  return (
    allowed <= (1 - MIN_RULED_OUT) * pairs ||
    usefulPairBounds(problem, findings).some(({ gain }) => gain > largeGain) ||
    usefulSubsetBounds(problem, findings).some((subset) => gainOf(subset) > largeGain)
  );
}
