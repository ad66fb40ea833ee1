/** The steps of probing, in order: single disjuncts, a first point, pairs, subsets of the disjunctions, all of them. */
import type { Box } from '../../interval.js';
import type { Model } from '../../model.js';
import { Bounds } from './bounds.js';
import { Incumbent } from './incumbent.js';
import { keptBox } from './kept-box.js';
import { branchingOrder } from './order.js';
import { Prober, sumOf } from './prober.js';
import type { Choice, Option, Problem } from './problem.js';
import { search } from './search.js';

/** The shares of the budget after which these steps stop. What a step leaves goes to the next. */
const FIRST_POINT_SHARE = 0.25;
const PAIRS_SHARE = 0.6;

/** The search for a first point gives up after this many leaves. */
const MAX_FIRST_LEAVES = 5;

/** The shared terms and those that the two options' choices control add up to `bound` or more, where both hold. */
export interface PairBound {
  readonly options: readonly [Option, Option];
  readonly bound: number;
}

/** The terms that these choices control add up to `bound` or more. */
export interface SubsetBound {
  readonly choices: readonly Choice[];
  readonly bound: number;
}

/** Each bound holds at every feasible point that costs no more than `cutoff`. */
export interface Findings {
  readonly point: readonly number[] | null;
  readonly cutoff: number;
  readonly bounds: Bounds;
  /** An interval for each axis. */
  readonly box: Box;
  readonly pairs: readonly PairBound[];
  readonly subsets: readonly SubsetBound[];
  /** Whether the search over all choices finished. */
  readonly isComplete: boolean;
  readonly work: number;
}

const floorOf = (choices: readonly Choice[]): number => sumOf(choices, ({ cost }) => cost.min);

const floorTails = (choices: readonly Choice[]): number[] => [
  ...choices.map((_, i) => floorOf(choices.slice(i))),
  0,
];

class Probing {
  readonly prober: Prober;
  readonly incumbent: Incumbent;
  readonly bounds: Bounds;
  readonly pairs: PairBound[] = [];
  readonly subsets: SubsetBound[] = [];

  constructor(
    model: Model,
    private readonly problem: Problem,
    private readonly budget: number,
  ) {
    this.prober = new Prober(problem);
    this.incumbent = new Incumbent(model, this.prober);
    this.bounds = new Bounds(problem, this.incumbent, problem.sharedCost.min + floorOf(problem.choices));
  }

  boundSingles(): void {
    for (const option of this.problem.options) if (!this.hasSpent(1)) this.boundTogether([option]);
  }

  findFirstPoint(): void {
    const { choices } = this.problem;
    let leaves = 0;
    search(this.prober, this.bounds, {
      choices,
      tails: floorTails(choices),
      withShared: true,
      cutoff: () => this.incumbent.cutoff,
      isStopped: () =>
        !!this.incumbent.point || leaves >= MAX_FIRST_LEAVES || this.hasSpent(FIRST_POINT_SHARE),
      atLeaf: (options) => {
        leaves++;
        this.incumbent.tryOptions(options);
      },
    });
  }

  /** An option is dropped as soon as it has no partner in some choice, which saves its other pairs. */
  boundPairs(): void {
    const { bounds } = this;
    const { choices } = this.problem;
    for (let second = 1; second < choices.length && !this.hasSpent(PAIRS_SHARE); second++) {
      for (const first of choices.slice(0, second)) {
        const [these, those] = [bounds.left(first), bounds.left(choices[second]!)];
        for (const a of these) {
          for (const b of those) {
            const isTied = Math.min(bounds.of(a), bounds.of(b)) >= this.incumbent.tie;
            if (isTied || this.hasSpent(PAIRS_SHARE)) continue;
            this.pairs.push({ options: [a, b], bound: this.boundTogether([a, b]) });
          }
          bounds.raiseFrom(a, choices[second]!);
        }
        for (const b of those) bounds.raiseFrom(b, first);
      }
    }
    bounds.propagate();
  }

  /**
   * Bounds the terms of the last choice, then of the last two, and so on; each search prunes with the bounds before
   * it. It needs no feasible point: a node above the lowest leaf so far cannot lower the minimum.
   */
  boundTails(order: readonly Choice[]): number[] {
    const tails = floorTails(order);
    for (let first = order.length - 1; first > 0; first--) {
      const choices = order.slice(first);
      tails[first] = tails[first + 1]! + choices[0]!.cost.min;
      if (choices[0]!.cost.terms.length === 0) continue;
      let lowest = Infinity;
      const isComplete = search(this.prober, this.bounds, {
        choices,
        tails: tails.slice(first),
        withShared: false,
        cutoff: () => lowest,
        isStopped: () => this.hasSpent(1),
        atLeaf: (_, bound) => (lowest = Math.min(lowest, bound)),
      });
      if (!isComplete || !(lowest > tails[first]!) || lowest === Infinity) continue;
      tails[first] = lowest;
      this.subsets.push({ choices, bound: lowest });
    }
    return tails;
  }

  /** If it finishes, each kept point lies in a leaf, so the lowest leaf with a pair bounds that pair. */
  searchAll(order: readonly Choice[], tails: readonly number[]): boolean {
    const { options: all } = this.problem;
    const lowest = new Float64Array(all.length * all.length).fill(Infinity);
    const entryOf = (a: Option, b: Option): number => a.id * all.length + b.id;
    const isComplete = search(this.prober, this.bounds, {
      choices: order,
      tails,
      withShared: true,
      cutoff: () => this.incumbent.cutoff,
      tie: () => this.incumbent.tie,
      isStopped: () => this.hasSpent(1),
      atLeaf: (chosen, bound, open) => {
        if (bound < this.incumbent.tie) this.incumbent.tryOptions(chosen);
        const options = [...chosen, ...open];
        this.prober.charge(options.length * options.length);
        for (const a of options)
          for (const b of options) lowest[entryOf(a, b)] = Math.min(lowest[entryOf(a, b)]!, bound);
      },
    });
    // A leaf has one option of each choice, so it says nothing about two options of the same choice.
    for (const a of isComplete ? all : [])
      for (const b of all)
        if (a === b || a.choice !== b.choice) this.bounds.raise(a, b, lowest[entryOf(a, b)]!);
    this.bounds.propagate();
    return isComplete;
  }

  private hasSpent(share: number): boolean {
    return this.prober.work >= share * this.budget;
  }

  /** Raises the bound of one option or of a pair, and returns its part from the subproblem. */
  private boundTogether(options: readonly Option[]): number {
    const rest = floorOf(this.problem.choices.filter((_, i) => !options.some(({ choice }) => choice === i)));
    const bound = this.prober.bound(options, true, this.incumbent.cutoff - rest);
    this.bounds.raise(options[0]!, options.at(-1)!, bound + rest);
    return bound;
  }
}

/** `budget` is in the prober's units of work. No subproblem is started once it is spent. */
export function probe(model: Model, problem: Problem, budget: number): Findings {
  const probing = new Probing(model, problem, budget);
  const { bounds, pairs, subsets, incumbent, prober } = probing;
  probing.boundSingles();
  probing.findFirstPoint();
  probing.boundPairs();
  const order = branchingOrder(problem, bounds, incumbent.cutoff);
  const isComplete = probing.searchAll(order, probing.boundTails(order));
  const { point, cutoff } = incumbent;
  const box = keptBox(prober, bounds, cutoff, budget);
  return { point, cutoff, box, bounds, pairs, subsets, isComplete, work: prober.work };
}
