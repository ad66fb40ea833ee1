/** The best point known to be feasible in the original model, and the cost above which points may be cut. */
import { conditionsOf, type Condition } from '../../check/conditions.js';
import type { Model } from '../../model.js';
import { evaluate } from './convex.js';
import { exactTestAt } from './exact.js';
import { sumOf, type Prober } from './prober.js';
import type { Option } from './problem.js';

/** Points within this share of the best cost are kept, so that a solver's tolerances decide among near ties. */
const NEAR_TIE = 1e-5;

/** Where the best cost is near 0, a near tie is instead this many of the cost's margins. */
const NEAR_TIE_MARGINS = 10;

/** The work of checking a point, for each variable and each term of a row. */
const CHECK_WORK = 500;

export class Incumbent {
  /** In the order of the model's variables; null until a point has passed the check. */
  point: readonly number[] | null = null;
  /** It is above the cost of `point`, so it is above the optimum. */
  cutoff = Infinity;
  /** A subproblem whose bound reaches this holds no point that is clearly better than `point`. */
  tie = Infinity;
  private readonly conditions: readonly Condition[];

  constructor(
    private readonly model: Model,
    private readonly prober: Prober,
  ) {
    this.conditions = conditionsOf(model);
  }

  /** Looks for a better point at which these options, one of each choice, hold. */
  tryOptions(options: readonly Option[]): void {
    const x = this.guess(options);
    if (!x?.every(Number.isFinite)) return;
    const { variables, cost } = this.prober.problem;
    const value = evaluate(cost, x, new Float64Array(x.length));
    const slack = NEAR_TIE * Math.abs(value) + NEAR_TIE_MARGINS * cost.margin;
    if (!(value + slack < this.cutoff)) return;
    // A variable that probing does not read takes its value nearest to 0.
    const values = this.model.variables.map(({ lower, upper }) => Math.min(Math.max(0, lower), upper));
    for (const { disjunct } of options) values[disjunct.indicator] = 1;
    variables.forEach((index, axis) => (values[index] = x[axis]!));
    this.prober.charge(
      CHECK_WORK *
        (values.length + sumOf(options, ({ rows }) => sumOf(rows, (row) => 1 + row.products.length))),
    );
    if (this.isFeasible(values)) [this.point, this.cutoff, this.tie] = [values, value + slack, value - slack];
  }

  /** Where integers come out fractional, it rounds them and solves for the rest again. */
  private guess(options: readonly Option[]): readonly number[] | null {
    const { variables } = this.prober.problem;
    const relaxed = this.prober.point(options, []);
    if (!relaxed) return null;
    const rounded = relaxed.flatMap((value, axis) =>
      this.model.variables[variables[axis]!]!.type === 'continuous'
        ? []
        : [[axis, Math.round(value)] as const],
    );
    return rounded.every(([axis, value]) => value === relaxed[axis])
      ? relaxed
      : this.prober.point(options, rounded);
  }

  /** The conditions are those that a solver's point must pass, but with no tolerance and no rounding. */
  private isFeasible(values: readonly number[]): boolean {
    const { variables } = this.model;
    const isInDomain = variables.every(({ type, lower, upper }, i) => {
      const value = values[i]!;
      const isOfType = type === 'continuous' ? Number.isFinite(value) : Number.isInteger(value);
      return isOfType && value >= lower && value <= upper;
    });
    if (!isInDomain) return false;
    const [point, holds] = [{ variables, values }, exactTestAt(values)];
    return this.conditions.every((condition) =>
      condition.rows ? condition.rows(point).every(holds) : condition.violation(point) === 0,
    );
  }
}
