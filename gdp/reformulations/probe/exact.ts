/** Decides without rounding whether a point satisfies a polynomial row. Every double is a number m·2ᵉ. */
import { constantValue, childrenOf } from '../../expression.js';
import { isPolynomial } from '../../expand.js';
import type { Expression, Row } from '../../model.js';
import { MAX_DEGREE } from '../../polynomial.js';

type Dyadic = readonly [mantissa: bigint, exponent: number];

const ZERO: Dyadic = [0n, 0];
const ONE: Dyadic = [1n, 0];

function dyadicOf(value: number): Dyadic {
  let [whole, exponent] = [value, 0];
  for (; !Number.isInteger(whole); exponent -= 32) whole *= 2 ** 32;
  return [BigInt(whole), exponent];
}

const times = (a: Dyadic, b: Dyadic): Dyadic => [a[0] * b[0], a[1] + b[1]];

const plus = (a: Dyadic, b: Dyadic): Dyadic =>
  a[1] > b[1] ? plus(b, a) : [a[0] + (b[0] << BigInt(b[1] - a[1])), a[1]];

/** The degree as written, with a number counted as a variable, which bounds the digits of the value. */
function sizeOf(expression: Expression): number {
  if (expression.kind === 'power')
    return sizeOf(expression.base) * Math.max(constantValue(expression.exponent)!, 1);
  if (expression.kind === 'polynomial')
    return expression.terms.every(({ coefficient }) => Number.isFinite(coefficient)) ? 1 : Infinity;
  return childrenOf(expression)
    .map(sizeOf)
    .reduce((a, b) => (expression.kind === 'sum' ? Math.max(a, b) : a + b));
}

function valueOf(expression: Expression, x: readonly Dyadic[]): Dyadic {
  if (expression.kind === 'polynomial') {
    return expression.terms
      .map(({ coefficient, variables }) => variables.map((i) => x[i]!).reduce(times, dyadicOf(coefficient)))
      .reduce(plus, ZERO);
  }
  if (expression.kind === 'power') {
    const base = valueOf(expression.base, x);
    return Array<Dyadic>(constantValue(expression.exponent)!).fill(base).reduce(times, ONE);
  }
  const parts = childrenOf(expression).map((child) => valueOf(child, x));
  return parts.reduce(expression.kind === 'sum' ? plus : times);
}

/** A test of rows at these finite values. It fails a row that is no polynomial, or one of huge degree. */
export function exactTestAt(values: readonly number[]): (row: Row) => boolean {
  const x = values.map(dyadicOf);
  return ({ body, lower, upper }) => {
    if (!isPolynomial(body) || sizeOf(body) > MAX_DEGREE || lower === Infinity || upper === -Infinity)
      return false;
    const value = valueOf(body, x);
    const excessOver = (bound: number): bigint => plus(value, dyadicOf(-bound))[0];
    return (
      (lower === -Infinity || excessOver(lower) >= 0n) && (upper === Infinity || excessOver(upper) <= 0n)
    );
  };
}
