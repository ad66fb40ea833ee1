/**
 * A short step that satisfies sparse linear inequalities, or else minimizes the sum of their squared violations.
 * It is Han's method: a least-squares solve on the violated rows, then an exact line search over all rows.
 */

/** `lower <= Σ coefficients[k]·step[columns[k]] <= upper`, with coefficients of norm 1. */
export interface LinearRow {
  readonly columns: readonly number[];
  readonly coefficients: readonly number[];
  readonly lower: number;
  readonly upper: number;
  /** An excess up to this is rounding error. */
  readonly noise: number;
}

/** The multiplications that may still be spent. Counting them, not seconds, keeps the result reproducible. */
export interface Budget {
  left: number;
}

const MAX_PASSES = 60;

function activityOf({ columns, coefficients }: LinearRow, step: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < columns.length; k++) sum += coefficients[k]! * step[columns[k]!]!;
  return sum;
}

/** What must be added to the activity to bring it within the row's sides. */
const shortfall = ({ lower, upper }: LinearRow, activity: number): number =>
  activity < lower ? lower - activity : activity > upper ? upper - activity : 0;

function squaredNorm(vector: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < vector.length; i++) sum += vector[i]! ** 2;
  return sum;
}

const sizeOf = (rows: readonly LinearRow[]): number =>
  rows.reduce((size, { columns }) => size + columns.length + 1, 0);

/** The shortest step that minimizes |rows·step − residual|, by conjugate gradients on the normal equations. */
function leastSquares(
  rows: readonly LinearRow[],
  residual: Float64Array,
  width: number,
  budget: Budget,
): Float64Array {
  const [step, direction, gradient] = [
    new Float64Array(width),
    new Float64Array(width),
    new Float64Array(width),
  ];
  const change = new Float64Array(rows.length);
  const used = [...new Set(rows.flatMap(({ columns }) => columns))];
  const cost = 2 * sizeOf(rows);
  let previous = Infinity;
  for (let pass = 0; pass < 4 * rows.length + 10 && (budget.left -= cost) > 0; pass++) {
    let [isSolved, steepness] = [true, 0];
    for (const column of used) gradient[column] = 0;
    for (let i = 0; i < rows.length; i++) {
      const { columns, coefficients, noise } = rows[i]!;
      isSolved &&= Math.abs(residual[i]!) <= noise / 4;
      for (let k = 0; k < columns.length; k++) gradient[columns[k]!]! += coefficients[k]! * residual[i]!;
    }
    for (const column of used) steepness += gradient[column]! ** 2;
    if (isSolved || steepness <= 1e-22 * squaredNorm(residual)) break;
    for (const column of used)
      direction[column] = gradient[column]! + (steepness / previous) * direction[column]!;
    for (let i = 0; i < rows.length; i++) change[i] = activityOf(rows[i]!, direction);
    const length = steepness / squaredNorm(change);
    if (!Number.isFinite(length)) break;
    for (const column of used) step[column]! += length * direction[column]!;
    for (let i = 0; i < rows.length; i++) residual[i]! -= length * change[i]!;
    previous = steepness;
  }
  return step;
}

/** The share of `changes` that leaves the smallest sum of squared violations, which is convex in that share. */
function bestShare(
  rows: readonly LinearRow[],
  activities: readonly number[],
  changes: readonly number[],
): number {
  const shortfallAt = (i: number, share: number): number =>
    shortfall(rows[i]!, activities[i]! + share * changes[i]!);
  const touched = [...rows.keys()].filter((i) => shortfallAt(i, 0) !== 0 || shortfallAt(i, 1) !== 0);
  const stillFalls = (share: number): boolean =>
    touched.reduce((sum, i) => sum + shortfallAt(i, share) * changes[i]!, 0) > 0;
  let [low, high] = [0, 1];
  if (stillFalls(high)) return high;
  for (let halving = 0; halving < 50; halving++) {
    const middle = (low + high) / 2;
    if (stillFalls(middle)) low = middle;
    else high = middle;
  }
  return high;
}

export function leastViolation(rows: readonly LinearRow[], width: number, budget: Budget): Float64Array {
  const step = new Float64Array(width);
  const cost = 4 * sizeOf(rows);
  let previous = Infinity;
  for (let pass = 0; pass < MAX_PASSES && (budget.left -= cost) > 0; pass++) {
    const activities = rows.map((row) => activityOf(row, step));
    const shortfalls = Float64Array.from(rows, (row, i) => shortfall(row, activities[i]!));
    const violation = squaredNorm(shortfalls);
    if (violation >= previous || rows.every(({ noise }, i) => Math.abs(shortfalls[i]!) <= noise)) break;
    previous = violation;
    const working = [...rows.keys()].filter((i) => shortfalls[i] !== 0 || rows[i]!.lower === rows[i]!.upper);
    const direction = leastSquares(
      working.map((i) => rows[i]!),
      Float64Array.from(working, (i) => shortfalls[i]!),
      width,
      budget,
    );
    const changes = rows.map((row) => activityOf(row, direction));
    const share = bestShare(rows, activities, changes);
    for (let column = 0; column < width; column++) step[column]! += share * direction[column]!;
  }
  return step;
}
