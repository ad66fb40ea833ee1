/**
 * Interval arithmetic, rounded to nearest: an end may be off in its last digits. Where an expression is
 * undefined on part of the box, the range covers the rest.
 */
import { childrenOf, constantValue, toPolynomial } from './expression.js';
import type { Expression, FunctionName, Term } from './model.js';
import { raise } from './polynomial.js';

export interface Interval {
  readonly lower: number;
  readonly upper: number;
}

/** An interval for each variable; a model's `variables` are one. */
export type Box = readonly Interval[];

/** Solvers read a number of this size as infinity. */
export const SOLVER_INFINITY = 1e20;

const WHOLE_LINE: Interval = { lower: -Infinity, upper: Infinity };

function add(a: Interval, b: Interval): Interval {
  return { lower: a.lower + b.lower, upper: a.upper + b.upper };
}

/** An infinite end is never reached, so 0 * Infinity is 0. */
const times = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);

function multiply(a: Interval, b: Interval): Interval {
  const p = times(a.lower, b.lower);
  const q = times(a.lower, b.upper);
  const r = times(a.upper, b.lower);
  const s = times(a.upper, b.upper);
  return { lower: Math.min(p, q, r, s), upper: Math.max(p, q, r, s) };
}

function reciprocal({ lower, upper }: Interval): Interval {
  if (lower < 0 && upper > 0) return WHOLE_LINE;
  return { lower: upper === 0 ? -Infinity : 1 / upper, upper: lower === 0 ? Infinity : 1 / lower };
}

/** The range of an increasing function that is defined from 0 on. */
function risingFromZero({ lower, upper }: Interval, apply: (value: number) => number): Interval {
  return { lower: apply(Math.max(lower, 0)), upper: apply(Math.max(upper, 0)) };
}

function powerRange(base: Interval, exponent: number): Interval {
  if (exponent < 0) return reciprocal(powerRange(base, -exponent));
  if (!Number.isInteger(exponent)) return risingFromZero(base, (value) => value ** exponent);
  const a = raise(base.lower, exponent);
  const b = raise(base.upper, exponent);
  const turnsAtZero = exponent > 0 && exponent % 2 === 0 && base.lower < 0 && base.upper > 0;
  return { lower: turnsAtZero ? 0 : Math.min(a, b), upper: Math.max(a, b) };
}

function expRange({ lower, upper }: Interval): Interval {
  return { lower: Math.exp(lower), upper: Math.exp(upper) };
}

/** Whether `phase + k·period` lies in the interval for some whole k. A near miss counts, since π is rounded. */
function meetsPhase({ lower, upper }: Interval, phase: number, period: number): boolean {
  const margin = 8 * Number.EPSILON * Math.max(Math.abs(lower), Math.abs(upper), 1);
  return Math.ceil((lower - margin - phase) / period) <= Math.floor((upper + margin - phase) / period);
}

/** The range of sin or cos, which is 1 at `peak` and -1 half a period later. */
function waveRange(angle: Interval, apply: (value: number) => number, peak: number): Interval {
  const ends = [apply(angle.lower), apply(angle.upper)];
  return {
    lower: meetsPhase(angle, peak + Math.PI, 2 * Math.PI) ? -1 : Math.min(...ends),
    upper: meetsPhase(angle, peak, 2 * Math.PI) ? 1 : Math.max(...ends),
  };
}

/** Whether tan is undefined somewhere in the interval. */
export const holdsPoleOfTan = (angle: Interval): boolean => meetsPhase(angle, Math.PI / 2, Math.PI);

const FUNCTION_RANGES: Record<FunctionName, (argument: Interval) => Interval> = {
  sqrt: (argument) => risingFromZero(argument, Math.sqrt),
  exp: expRange,
  log: (argument) => risingFromZero(argument, Math.log),
  abs: ({ lower, upper }) => ({ lower: Math.max(lower, -upper, 0), upper: Math.max(-lower, upper) }),
  sin: (angle) => waveRange(angle, Math.sin, Math.PI / 2),
  cos: (angle) => waveRange(angle, Math.cos, 0),
  tan: (angle) =>
    holdsPoleOfTan(angle) ? WHOLE_LINE : { lower: Math.tan(angle.lower), upper: Math.tan(angle.upper) },
  tanh: ({ lower, upper }) => ({ lower: Math.tanh(lower), upper: Math.tanh(upper) }),
};

export function rangeOfTerms(terms: readonly Term[], box: Box): Interval {
  let lower = 0;
  let upper = 0;
  for (let i = 0; i < terms.length; i++) {
    const { coefficient, variables } = terms[i]!;
    let min = coefficient;
    let max = coefficient;
    for (let from = 0, to = 0; from < variables.length; from = to) {
      while (to < variables.length && variables[to] === variables[from]) to++;
      const side = box[variables[from]!]!;
      const factor = to - from === 1 ? side : powerRange(side, to - from);
      // This is `multiply` inlined, to avoid an object for each step.
      const p = times(min, factor.lower);
      const q = times(min, factor.upper);
      const r = times(max, factor.lower);
      const s = times(max, factor.upper);
      min = Math.min(p, q, r, s);
      max = Math.max(p, q, r, s);
    }
    lower += min;
    upper += max;
  }
  return { lower, upper };
}

function operationRange(expression: Expression, box: Box): Interval {
  const ranges = childrenOf(expression).map((child) => rangeOf(child, box));
  const [first, second] = ranges as [Interval, Interval];
  switch (expression.kind) {
    case 'polynomial':
      return rangeOfTerms(expression.terms, box);
    case 'sum':
      return ranges.reduce(add);
    case 'product':
      return ranges.reduce(multiply);
    case 'quotient':
      return multiply(first, reciprocal(second));
    case 'power': {
      const exponent = constantValue(expression.exponent);
      return exponent === null
        ? expRange(multiply(second, risingFromZero(first, Math.log)))
        : powerRange(first, exponent);
    }
    case 'call':
      return FUNCTION_RANGES[expression.name](first);
    case 'min':
    case 'max': {
      const pick = expression.kind === 'min' ? Math.min : Math.max;
      return ranges.reduce((a, b) => ({ lower: pick(a.lower, b.lower), upper: pick(a.upper, b.upper) }));
    }
  }
}

/** The range of an expression as it is written. */
export function rangeOf(expression: Expression, box: Box): Interval {
  const { lower, upper } = operationRange(expression, box);
  return { lower: Number.isNaN(lower) ? -Infinity : lower, upper: Number.isNaN(upper) ? Infinity : upper };
}

/**
 * The tighter, at each end, of the ranges as written and multiplied out: (x - 1)^2 is tighter as written,
 * x*(1 + y) - x multiplied out.
 */
export function tightRangeOf(expression: Expression, box: Box): Interval {
  const terms = toPolynomial(expression);
  if (!terms) return rangeOf(expression, box);
  const expanded = rangeOf({ kind: 'polynomial', terms }, box);
  if (expression.kind === 'polynomial') return expanded;
  const written = rangeOf(expression, box);
  // Far from the origin the expanded terms cancel, and their rounding could cut into the true range.
  const sizes = terms.map((term) => rangeOfTerms([term], box)).flatMap(({ lower, upper }) => [lower, upper]);
  const rounding =
    1e-12 * sizes.reduce((total, size) => total + (Number.isFinite(size) ? Math.abs(size) : 0), 0);
  return {
    lower: expanded.lower - rounding > written.lower ? expanded.lower - rounding : written.lower,
    upper: expanded.upper + rounding < written.upper ? expanded.upper + rounding : written.upper,
  };
}
