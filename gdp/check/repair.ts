/**
 * Moves a nearly feasible point to one that is feasible but for rounding error, keeping its integers and its choice
 * of disjuncts. The objective there is a value that the model really reaches, whatever the first point's
 * violations gained it. Each step is Gauss–Newton's: it solves the rows as linearized at the current point.
 */
import type { Expression, Row, Variable } from '../model.js';
import { gradientOf } from './differentiate.js';
import { leastViolation } from './least-violation.js';
import { Evaluator, operandsOf, type Point } from './measure.js';
import type { Budget, LinearRow } from './sparse-rows.js';

/** A row such as x² ≤ 0 gains only a factor of 4 a step. */
const MAX_STEPS = 30;
const MAX_STALLED_STEPS = 3;

/** A repair that gets no further is accepted within this many times the rounding error. */
const ACCEPTED_NOISE = 100;

/** A root is infinitely steep at 0, so its derivative is taken no nearer to 0 than this. */
const MIN_ROOT_ARGUMENT = 1e-24;

/** Evaluating and differentiating a term costs about this many of the linear solver's multiplications. */
const TERM_COST = 50;

const isFree = ({ type, lower, upper }: Variable): boolean => type === 'continuous' && lower < upper;

/** The rounding error of a value that is computed from terms of this total size. */
const noiseOf = (size: number): number => 1e-12 + (Number.isFinite(size) ? 1e-15 * size : 0);

/** The argument of each root must not be negative. */
function domainRows(expression: Expression, evaluator: Evaluator): Row[] {
  const operands = operandsOf(expression);
  const isRoot =
    (expression.kind === 'call' && expression.name === 'sqrt') ||
    (expression.kind === 'power' && !Number.isInteger(evaluator.measure(expression.exponent).value));
  const own = isRoot ? [{ name: 'a root', body: operands[0]!, lower: 0, upper: Infinity }] : [];
  return own.concat(operands.flatMap((operand) => domainRows(operand, evaluator)));
}

interface MeasuredRow {
  readonly row: Row;
  readonly value: number;
  readonly noise: number;
}

function measureRows(rows: readonly Row[], point: Point): MeasuredRow[] {
  const evaluator = new Evaluator(point);
  return rows.map((row) => {
    const { value, slope } = evaluator.measure(row.body);
    // A root's slope grows without limit near 0, and says nothing of its rounding error.
    const size = Math.min(slope, 1e12) + Math.abs(value);
    return { row, value, noise: noiseOf(Number.isFinite(slope) ? size : Math.abs(value)) };
  });
}

/** The largest excess, in units of its row's rounding error; NaN where a row is undefined. */
const worstExcess = (rows: readonly MeasuredRow[]): number =>
  rows.reduce(
    (worst, { row, value, noise }) =>
      Math.max(worst, (row.lower - value) / noise, (value - row.upper) / noise),
    0,
  );

function linearized({ row, value, noise }: MeasuredRow, point: Point, budget: Budget): LinearRow[] {
  const gradient = gradientOf(row.body, point.values, MIN_ROOT_ARGUMENT);
  budget.left -= TERM_COST * (gradient.size + 1);
  const entries = [...gradient].filter(
    ([index, partial]) => partial !== 0 && isFree(point.variables[index]!),
  );
  const norm = Math.sqrt(entries.reduce((sum, [, partial]) => sum + partial ** 2, 0));
  if (!(norm > 0 && norm < Infinity)) return [];
  // A row that misses a side by rounding error alone is taken to lie on it.
  const offset = (side: number): number => (Math.abs(side - value) <= noise ? 0 : (side - value) / norm);
  return [
    {
      columns: entries.map(([index]) => index),
      coefficients: entries.map(([, partial]) => partial / norm),
      lower: offset(row.lower),
      upper: offset(row.upper),
      noise: noise / norm,
    },
  ];
}

function linearBounds({ variables, values }: Point): LinearRow[] {
  return variables.flatMap((variable, index) => {
    const [lower, upper] = [variable.lower - values[index]!, variable.upper - values[index]!];
    return isFree(variable) ? { columns: [index], coefficients: [1], lower, upper, noise: 1e-14 } : [];
  });
}

function withinBounds({ variables, values }: Point, step?: Float64Array): Point {
  const moved = variables.map(({ type, lower, upper }, i) =>
    type === 'continuous' ? Math.min(Math.max(values[i]! + (step?.[i] ?? 0), lower), upper) : values[i]!,
  );
  return { variables, values: moved };
}

/** Null when no feasible point was found nearby: there may be none, or the budget ran out. */
export function repair(given: readonly Row[], start: Point, budget: Budget): Point | null {
  if (start.variables.some(({ lower, upper }) => lower > upper)) return null;
  let point = withinBounds(start);
  const evaluator = new Evaluator(point);
  const rows = given.concat(given.flatMap(({ body }) => domainRows(body, evaluator)));
  let best = { point, excess: Infinity };
  for (let [steps, stalled] = [0, 0]; ; steps++) {
    const measured = measureRows(rows, point);
    const excess = worstExcess(measured);
    stalled = excess < 0.7 * best.excess ? 0 : stalled + 1;
    if (excess < best.excess) best = { point, excess };
    if (!(excess > 1) || steps === MAX_STEPS || stalled === MAX_STALLED_STEPS || budget.left <= 0) break;
    const linear = measured.flatMap((row) => linearized(row, point, budget)).concat(linearBounds(point));
    point = withinBounds(point, leastViolation(linear, point.values.length, budget));
  }
  return best.excess <= ACCEPTED_NOISE ? best.point : null;
}
