/** The constraints that solver files have and `gdp/1` does not. A variable is its index in the program. */

/** At most one member is not zero (type 1), or at most two, which are neighbours (type 2). */
export interface SpecialOrderedSet {
  readonly name: string;
  readonly type: 1 | 2;
  /** In the set's order, which is that of the file's weights. */
  readonly members: readonly number[];
  /** One for each member, ascending. They guide a solver's branching and do not change the feasible set. */
  readonly weights: readonly number[];
}

/** `row` must hold when the binary `variable` equals `value`. */
export interface IndicatorRow<Row> {
  readonly variable: number;
  readonly value: 0 | 1;
  readonly row: Row;
}

/**
 * `variable` is 0, or lies in [lower, upper]. The variable's own bounds span both cases, so they stay valid for
 * code that ignores this constraint. A semi-integer variable is one whose type is `integer`.
 */
export interface SemiContinuity {
  readonly variable: number;
  readonly lower: number;
  readonly upper: number;
}

/** A second-order cone needs no entry: it is read as a quadratic row, with its leading variables not negative. */
export interface SpecialConstraints<Row> {
  readonly sets: readonly SpecialOrderedSet[];
  readonly indicatorRows: readonly IndicatorRow<Row>[];
  readonly semiContinuous: readonly SemiContinuity[];
}

/** Names the first kind that is present, for a message: "special ordered sets", for example. */
export function describeSpecial({ sets, indicatorRows }: SpecialConstraints<unknown>): string {
  if (sets.length > 0) return 'special ordered sets';
  return indicatorRows.length > 0 ? 'indicator rows' : 'semi-continuous variables';
}
