/**
 * What is proved about the kept points, which are the feasible points that cost no more than the cutoff. Every optimum
 * is among them. The cutoff only falls, so what is proved stays true.
 */
import type { Choice, Option, Problem } from './problem.js';

export class Bounds {
  /** A lower bound on the cost for each pair of options; the diagonal has those of single options. */
  private readonly table: Float64Array;
  private readonly size: number;

  constructor(
    private readonly problem: Problem,
    private readonly incumbent: { readonly cutoff: number },
    /** The least cost on the box. */
    readonly floor: number,
  ) {
    this.size = problem.options.length;
    this.table = new Float64Array(this.size * this.size).fill(floor);
  }

  /** A lower bound on the cost of the kept points at which both options hold; Infinity when there is none. */
  of(a: Option, b = a): number {
    const { table, size } = this;
    const bound = Math.max(table[a.id * size + b.id]!, table[a.id * (size + 1)]!, table[b.id * (size + 1)]!);
    return bound > this.incumbent.cutoff ? Infinity : bound;
  }

  allows(a: Option, b = a): boolean {
    return this.of(a, b) < Infinity;
  }

  /** The options that are left, cheapest first. */
  left({ options }: Pick<Choice, 'options'>): Option[] {
    return options.filter((option) => this.allows(option)).sort((a, b) => this.of(a) - this.of(b));
  }

  raise(a: Option, b: Option, bound: number): void {
    const { table, size } = this;
    if (bound > table[a.id * size + b.id]!) table[a.id * size + b.id] = table[b.id * size + a.id] = bound;
  }

  /** Some option j of each other choice holds with i, so bound(i) ≥ minⱼ bound(i, j). */
  raiseFrom(option: Option, { options }: Choice): void {
    this.raise(option, option, Math.min(...options.map((other) => this.of(option, other))));
  }

  /** Repeats `raiseFrom` until it drops no more options. */
  propagate(): void {
    const { options, choices } = this.problem;
    for (
      let left = this.left({ options }), before = Infinity;
      left.length < before;
      left = this.left({ options })
    ) {
      before = left.length;
      for (const option of left)
        choices.forEach((choice, i) => i === option.choice || this.raiseFrom(option, choice));
    }
  }
}
