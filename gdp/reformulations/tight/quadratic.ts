/** Dense quadratics over the axes of the cover, each lowered by a margin that outweighs all rounding. */
import { childrenOf, constantValue, toPolynomial } from '../../expression.js';
import type { Box, Interval } from '../../interval.js';
import type { Expression, Term } from '../../model.js';
import { degreeOf, raise, scaleTerms } from '../../polynomial.js';
import { factorize } from '../parts/factorize.js';

/**
 * Expanding, enclosing or combining a row errs by a small multiple of 1e-16 of its magnitude: a million terms
 * would make it 1e-10. The absolute part is for underflow.
 */
const RELATIVE_MARGIN = 1e-9;
const ABSOLUTE_MARGIN = 1e-12;

/** This limit keeps every product far from overflow, and every M from what solvers read as infinity. */
export const isModerate = (value: number): boolean => Math.abs(value) < 1e15;

export const sizeOf = ({ lower, upper }: Interval): number => Math.max(-lower, upper);

export interface Quadratic {
  /** For each axis i in turn, those of xᵢx₀ … xᵢxᵢ₋₁, xᵢ² and xᵢ; last, the constant. */
  readonly coefficients: Float64Array;
  readonly convex: boolean;
}

/** An expression of degree two at most, over bounded variables. */
export interface Expansion {
  readonly terms: readonly Term[];
  readonly magnitude: number;
}

const startOf = (axis: number): number => (axis * (axis + 3)) / 2;

export const coefficientCount = (axes: number): number => startOf(axes) + 1;

/** The polynomial as written, with every sign a plus and every variable at its largest size. */
function magnitudeOf(expression: Expression, box: Box): number {
  if (expression.kind === 'polynomial') {
    let total = 0;
    for (const { coefficient, variables } of expression.terms) {
      let size = Math.abs(coefficient);
      for (const index of variables) size *= sizeOf(box[index]!);
      total += size;
    }
    return total;
  }
  if (expression.kind === 'power') {
    return raise(magnitudeOf(expression.base, box), constantValue(expression.exponent)!);
  }
  const parts = childrenOf(expression).map((child) => magnitudeOf(child, box));
  return parts.reduce((a, b) => (expression.kind === 'sum' ? a + b : a * b));
}

export function expansionOf(expression: Expression, box: Box): Expansion | null {
  const terms = toPolynomial(expression);
  if (!terms || degreeOf(terms) > 2) return null;
  const magnitude = magnitudeOf(expression, box);
  const termsAreModerate = terms.every(
    ({ coefficient, variables }) =>
      isModerate(coefficient) && variables.every((i) => isModerate(sizeOf(box[i]!))),
  );
  return termsAreModerate && isModerate(magnitude) ? { terms, magnitude } : null;
}

export function marginOf({ magnitude }: Pick<Expansion, 'magnitude'>, bound: number): number {
  return RELATIVE_MARGIN * (magnitude + Math.abs(bound)) + ABSOLUTE_MARGIN;
}

/** sign·(expansion − bound) − margin. `axisOf` keeps the order of the variables. */
export function lowered(
  expansion: Expansion,
  sign: number,
  bound: number,
  axisOf: ReadonlyMap<number, number>,
): Quadratic {
  const coefficients = new Float64Array(coefficientCount(axisOf.size));
  const terms = scaleTerms(sign, expansion.terms);
  const last = coefficients.length - 1;
  for (const { coefficient, variables } of terms) {
    const [first, second] = variables.map((index) => axisOf.get(index)!);
    if (first === undefined) coefficients[last] = coefficient;
    else if (second === undefined) coefficients[startOf(first) + first + 1] = coefficient;
    else coefficients[startOf(second) + first] = coefficient;
  }
  coefficients[last]! -= sign * bound + marginOf(expansion, bound);
  const curved = terms.filter(({ variables }) => variables.length === 2);
  return { coefficients, convex: factorize(curved, '') !== null };
}
