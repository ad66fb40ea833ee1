/** Multiplying an expression out. */
import type { Expression, Term } from './model.js';
import {
  constantTerm,
  degreeOf,
  mergeTerms,
  MAX_DEGREE,
  MAX_EXPANSION_STEPS,
  multiplyTerms,
} from './polynomial.js';

function wholeExponent(exponent: Expression): number | null {
  if (exponent.kind !== 'polynomial' || degreeOf(exponent.terms) > 0) return null;
  const value = exponent.terms.reduce((total, term) => total + term.coefficient, 0);
  return Number.isInteger(value) && value >= 0 ? value : null;
}

/** Whether an expression is written with sums, products and whole powers alone, however large its expansion. */
export function isPolynomial(expression: Expression): boolean {
  switch (expression.kind) {
    case 'polynomial':
      return true;
    case 'sum':
    case 'product':
      return expression.operands.every(isPolynomial);
    case 'power':
      return wholeExponent(expression.exponent) !== null && isPolynomial(expression.base);
    default:
      return false;
  }
}

/** The merged, expanded terms. Null for what is no polynomial, passes the limits on expansion, or overflows. */
export function toPolynomial(expression: Expression): Term[] | null {
  if (expression.kind === 'polynomial') return mergeTerms(expression.terms);
  if (!isPolynomial(expression)) return null;
  let stepsLeft = MAX_EXPANSION_STEPS;

  function multiplyAll(factors: readonly (Term[] | null)[]): Term[] | null {
    let result = factors.length === 0 ? [constantTerm(1)] : factors[0];
    let termsAhead = factors.slice(1).reduce((count, factor) => count + (factor?.length ?? 0), 0);
    for (const factor of factors.slice(1)) {
      if (!result || !factor) return null;
      // A product hardly ever shrinks, so one that will pass the limit can be abandoned early.
      if (result.length * termsAhead > stepsLeft) return null;
      if (degreeOf(result) + degreeOf(factor) > MAX_DEGREE) return null;
      stepsLeft -= result.length * factor.length;
      termsAhead -= factor.length;
      result = multiplyTerms(result, factor);
    }
    return result ?? null;
  }

  function expand(node: Expression): Term[] | null {
    switch (node.kind) {
      case 'polynomial':
        return mergeTerms(node.terms);
      case 'sum': {
        const parts = node.operands.map(expand);
        return parts.every((part) => part !== null) ? mergeTerms(parts.flat()) : null;
      }
      case 'product':
        return multiplyAll(node.operands.map(expand));
      case 'power': {
        const times = wholeExponent(node.exponent)!;
        return times > MAX_DEGREE ? null : multiplyAll(Array<Term[] | null>(times).fill(expand(node.base)));
      }
      default:
        return null;
    }
  }

  const terms = expand(expression);
  return terms?.every(({ coefficient }) => Number.isFinite(coefficient)) ? terms : null;
}
