/** Bounds the subproblem in which some disjuncts hold, and counts the work. */
import { certifiedBound } from './certificate.js';
import { scaled, type Convex, type Iterate, type Subproblem } from './convex.js';
import { InteriorPoint } from './interior-point.js';
import type { Option, Problem } from './problem.js';

/** A point is sought this many margins inside each row, so that rounding cannot put it outside. */
const POINT_TIGHTENING = 3;

/** A value for an axis. */
export type Fixing = Option['fixed'][number];

export const sumOf = <T>(items: readonly T[], valueOf: (item: T) => number): number =>
  items.reduce((total, item) => total + valueOf(item), 0);

export class Prober {
  private readonly solver: InteriorPoint;

  constructor(readonly problem: Problem) {
    this.solver = new InteriorPoint(problem.boundRows);
  }

  get work(): number {
    return this.solver.work;
  }

  /** Counts work that is done outside the subproblems. */
  charge(work: number): void {
    this.solver.work += work;
  }

  /**
   * A lower bound on the terms that these options' choices control, plus the shared ones if `withShared`, wherever the
   * options all hold. It is Infinity when they cannot. No effort goes into raising it above `enough`.
   */
  bound(options: readonly Option[], withShared: boolean, enough = Infinity): number {
    const subproblem = this.subproblemOf(options, withShared, []);
    return subproblem ? this.minimum(subproblem, enough) : Infinity;
  }

  /** A lower bound on `cost` wherever these options and `row` ≤ 0 all hold. */
  boundOther(cost: Convex, options: readonly Option[], row: Convex): number {
    const subproblem = this.subproblemOf(options, false, []);
    if (!subproblem) return Infinity;
    return this.minimum({ ...subproblem, costs: [cost], rows: [...subproblem.rows, row] }, Infinity);
  }

  private minimum(subproblem: Subproblem, enough: number): number {
    const [min, max] = [sumOf(subproblem.costs, ({ min }) => min), sumOf(subproblem.costs, ({ max }) => max)];
    const guess = this.solver.solve(subproblem, { enough: Math.min(enough, max), tightening: -1 });
    let bound = certifiedBound(subproblem, guess.best);
    if (guess.isStalled)
      bound = Math.max(bound, certifiedBound(subproblem, this.polish(subproblem, guess.last)));
    // No point of the box costs more than `max`.
    return bound > max ? Infinity : Math.max(bound, min);
  }

  /** A guess, on the axes, at the cheapest point at which these options hold. */
  point(options: readonly Option[], fixed: readonly Fixing[]): readonly number[] | null {
    const subproblem = this.subproblemOf(options, true, fixed);
    if (!subproblem) return null;
    const enough = sumOf(subproblem.costs, ({ max }) => max);
    const { last } = this.solver.solve(subproblem, { enough, tightening: POINT_TIGHTENING });
    return last.x.map((value, axis) =>
      Math.min(Math.max(value, subproblem.lower[axis]!), subproblem.upper[axis]!),
    );
  }

  /** Near infeasibility the multipliers settle while x swings, so this keeps them and minimises L over x alone. */
  private polish({ costs, rows, lower, upper }: Subproblem, { multipliers }: Iterate): Iterate {
    const lagrangian = [...costs, ...rows.map((row, k) => scaled(row, multipliers[k]!))];
    const { best } = this.solver.solve(
      { costs: lagrangian, rows: [], lower, upper },
      { enough: Infinity, tightening: 0 },
    );
    return { x: best.x, multipliers };
  }

  /** Null when a fixed value lies outside its bounds. */
  private subproblemOf(
    options: readonly Option[],
    withShared: boolean,
    fixed: readonly Fixing[],
  ): Subproblem | null {
    const { choices, sharedCost, globalRows } = this.problem;
    const [lower, upper] = [this.problem.lower.slice(), this.problem.upper.slice()];
    const costs: Convex[] = withShared ? [sharedCost] : [];
    const rows = globalRows.slice();
    const fixings = fixed.slice();
    for (const option of options) {
      costs.push(choices[option.choice]!.cost);
      for (const row of option.rows) rows.push(row);
      fixings.push(...option.fixed);
    }
    for (const [axis, value] of fixings) {
      if (value < lower[axis]! || value > upper[axis]!) return null;
      lower[axis] = upper[axis] = value;
    }
    return { costs, rows, lower, upper };
  }
}
