/** Sparse convex functions of degree two at most, over the axes of a problem. */
import { rangeOfTerms, type Box } from '../../interval.js';
import type { Term } from '../../model.js';
import { factorize } from '../parts/factorize.js';

/** constant + Σ slopeᵢ·xᵢ + Σ coefficient·x_first·x_second, where i, first and second are places in `axes`. */
export interface Convex {
  readonly axes: readonly number[];
  readonly slopes: readonly number[];
  readonly products: readonly { first: number; second: number; coefficient: number }[];
  readonly constant: number;
  /** It outweighs all rounding in a value or a tangent plane of this function, anywhere in the box. */
  readonly margin: number;
  /** The function's range on the box, with the margin. */
  readonly min: number;
  readonly max: number;
}

/** A function in the model's own variables. Only its constant may be among its terms more than once. */
export interface Terms {
  readonly terms: readonly Term[];
  readonly margin: number;
}

export const curvedTermsOf = ({ terms }: Terms): Term[] =>
  terms.filter(({ variables }) => variables.length === 2);

export const isConvex = (terms: Terms): boolean => factorize(curvedTermsOf(terms), '') !== null;

export const variablesIn = ({ terms }: Pick<Terms, 'terms'>): number[] => [
  ...new Set(terms.flatMap(({ variables }) => variables)),
];

export function convexOf({ terms, margin }: Terms, box: Box, axisOf: ReadonlyMap<number, number>): Convex {
  const axes = variablesIn({ terms })
    .map((index) => axisOf.get(index)!)
    .sort((a, b) => a - b);
  const slopes = axes.map(() => 0);
  const products = [];
  let constant = 0;
  for (const { coefficient, variables } of terms) {
    const places = variables.map((index) => axes.indexOf(axisOf.get(index)!));
    if (places.length === 0) constant += coefficient;
    else if (places.length === 1) slopes[places[0]!] = coefficient;
    else products.push({ first: Math.min(...places), second: Math.max(...places), coefficient });
  }
  const { lower, upper } = rangeOfTerms(terms, box);
  return { axes, slopes, products, constant, margin, min: lower - margin, max: upper + margin };
}

/** The function plus a constant, with a margin that is larger by `extra`. */
export function shifted(convex: Convex, shift: number, extra: number): Convex {
  const { axes, slopes, products, constant, margin, min, max } = convex;
  const range = { min: min + shift - extra, max: max + shift + extra };
  return { axes, slopes, products, constant: constant + shift, margin: margin + extra, ...range };
}

/** The function times a positive weight. */
export function scaled(
  { axes, slopes, products, constant, margin, min, max }: Convex,
  weight: number,
): Convex {
  return {
    axes,
    slopes: slopes.map((slope) => weight * slope),
    products: products.map((product) => ({ ...product, coefficient: weight * product.coefficient })),
    constant: weight * constant,
    margin: weight * margin,
    min: weight * min,
    max: weight * max,
  };
}

/** The value at x. The gradient goes into `gradient` from `offset` on, in the order of the function's axes. */
export function evaluate(
  { axes, slopes, products, constant }: Convex,
  x: readonly number[],
  gradient: Float64Array,
  offset = 0,
): number {
  let value = constant;
  for (let i = 0; i < axes.length; i++) {
    gradient[offset + i] = slopes[i]!;
    value += slopes[i]! * x[axes[i]!]!;
  }
  for (let i = 0; i < products.length; i++) {
    const { first, second, coefficient } = products[i]!;
    const a = x[axes[first]!]!;
    const b = x[axes[second]!]!;
    value += coefficient * a * b;
    gradient[offset + first]! += coefficient * b;
    gradient[offset + second]! += coefficient * a;
  }
  return value;
}

/** Minimise the sum of `costs` over the box, subject to h ≤ 0 for each h in `rows`. */
export interface Subproblem {
  readonly costs: readonly Convex[];
  readonly rows: readonly Convex[];
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

/** A guess at a subproblem's solution: a value for each axis and a multiplier for each row. */
export interface Iterate {
  readonly x: readonly number[];
  readonly multipliers: readonly number[];
}
