/**
 * The point x₀ about which a disjunct's perspective is taken: the origin, unless a row is undefined or huge
 * there.
 */
import { UnsupportedError } from '../../../support/errors.js';
import { seededRandom } from '../../../support/random.js';
import { isPolynomial } from '../../expand.js';
import { childrenOf, constant, constantValue, variablesOf, withChildren } from '../../expression.js';
import type { Disjunct, Expression, Row, Variable } from '../../model.js';

export type Point = (index: number) => number;

/**
 * If a box is this many widths from the origin, expanding a quadratic about the origin loses six digits to
 * cancellation.
 */
const FAR_AWAY = 1000;

/** A row larger than this at x₀ is as good as undefined there: ε·h(x₀) would swamp the solver's tolerance. */
const LARGE_VALUE = 1e9;

const MAX_ROUNDS = 500;
const GRID_STEPS = 64;

export function valueAt(expression: Expression, point: Point): number {
  if (expression.kind !== 'polynomial') {
    const operands = childrenOf(expression).map((child) => constant(valueAt(child, point)));
    return constantValue(withChildren(expression, operands)) ?? NaN;
  }
  let total = 0;
  for (const { coefficient, variables } of expression.terms) {
    let value = coefficient;
    for (const index of variables) value *= point(index);
    total += value;
  }
  return total;
}

/** Each part is tested, since exp(log(0)) and 1/(1/0) come out finite. */
function isDefinedAt(expression: Expression, point: Point): boolean {
  if (expression.kind === 'power' && constantValue(expression.exponent) === null) {
    if (!(valueAt(expression.base, point) > 0)) return false;
  }
  return (
    childrenOf(expression).every((child) => isDefinedAt(child, point)) &&
    Number.isFinite(valueAt(expression, point))
  );
}

/** Draws again the variables of each row that fails (Moser and Tardos's resampling), midpoints first. */
function search(rows: readonly Row[], box: readonly Variable[], largest: number): Point | undefined {
  const moved = new Map<number, number>();
  const point: Point = (index) => {
    const { lower, upper } = box[index]!;
    const isFar = Math.max(lower, -upper) > FAR_AWAY * Math.max(upper - lower, 1);
    return moved.get(index) ?? (isFar ? Math.round((lower + upper) / 2) : 0);
  };
  const fails = ({ body }: Row): boolean =>
    !isDefinedAt(body, point) || Math.abs(valueAt(body, point)) > largest;
  if (!rows.some(fails)) return point;
  const random = seededRandom('base point');
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const failing = rows.filter(fails);
    if (failing.length === 0) return point;
    for (const index of failing.flatMap(({ body }) => variablesOf(body))) {
      const { lower, upper } = box[index]!;
      const share = round === 0 ? 0.5 : random.integer(0, GRID_STEPS) / GRID_STEPS;
      moved.set(index, lower * (1 - share) + upper * share);
    }
  }
  return undefined;
}

/** One point for each disjunct: the same for all, unless their domains do not meet, as with log(x) and log(-x). */
export function basePoints(disjuncts: readonly Disjunct[], box: readonly Variable[]): Point[] {
  const partialRows = disjuncts.map(({ rows }) => rows.filter(({ body }) => !isPolynomial(body)));
  const shared = search(partialRows.flat(), box, LARGE_VALUE);
  return partialRows.map((rows) => {
    const point = shared ?? search(rows, box, LARGE_VALUE) ?? search(rows, box, Infinity);
    if (point) return point;
    const indices = new Set(rows.flatMap(({ body }) => variablesOf(body)));
    throw new UnsupportedError(
      `the hull needs a point at which ${rows.map(({ name }) => name).join(', ')} can be evaluated, and found none ` +
        `within the bounds of ${[...indices].map((index) => box[index]!.name).join(', ')}; tighten them, or use bigm`,
    );
  });
}
