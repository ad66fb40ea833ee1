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

const KINDS = [
  ['sets', 'special ordered sets'],
  ['indicatorRows', 'indicator rows'],
  ['semiContinuous', 'semi-continuous variables'],
] as const;

export type SpecialKind = (typeof KINDS)[number][1];

export function specialKinds(special?: SpecialConstraints<unknown>): SpecialKind[] {
  return KINDS.flatMap(([key, kind]) => (special?.[key].length ? [kind] : []));
}

/** For a message: "special ordered sets and indicator rows", for example. */
export function describeSpecial(special: SpecialConstraints<unknown>): string {
  return specialKinds(special).join(' and ');
}
