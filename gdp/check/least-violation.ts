/**
 * A short step that satisfies sparse linear inequalities, or else minimizes the sum of their squared violations.
 * It is Han's method: a least-squares solve on the violated rows, then an exact line search over all rows.
 */
import { leastSquares } from './least-squares.js';
import { activityOf, type Budget, type LinearRow, sizeOf, squaredNorm } from './sparse-rows.js';

const MAX_PASSES = 60;

/** From this pass on, the rows that are tight join the violated ones. Else a chain of them would join one row a pass. */
const FIRST_WIDE_PASS = 3;

/** What must be added to the activity to bring it within the row's sides. */
const shortfall = ({ lower, upper }: LinearRow, activity: number): number =>
  activity < lower ? lower - activity : activity > upper ? upper - activity : 0;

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
    const working = [...rows.keys()].filter((i) => {
      const { lower, upper } = rows[i]!;
      const isTight = activities[i] === lower || activities[i] === upper;
      return shortfalls[i] !== 0 || lower === upper || (isTight && pass >= FIRST_WIDE_PASS);
    });
    const direction = leastSquares(
      working.map((i) => rows[i]!),
      working.map((i) => shortfalls[i]!),
      width,
      budget,
    );
    const changes = rows.map((row) => activityOf(row, direction));
    const share = bestShare(rows, activities, changes);
    for (let column = 0; column < width; column++) step[column]! += share * direction[column]!;
  }
  return step;
}
