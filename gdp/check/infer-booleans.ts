/** Finds Booleans for a point that came without them, by backtracking. */
import type { Condition } from './conditions.js';
import type { Variable } from '../model.js';

/** Tried in turn, so that the Booleans found fit the point about as well as any do. */
const TOLERANCES = [1e-9, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2];

const MAX_BACKTRACKS = 50_000;

/** Fills in `values` at the `missing` indices, and says whether some choice came near to fitting. */
export function inferBooleans(
  conditions: readonly Condition[],
  variables: readonly Variable[],
  values: number[],
  missing: readonly number[],
): boolean {
  const depths = new Map(missing.map((index, depth) => [index, depth]));
  // Each condition is tested as soon as the last Boolean that it reads is set.
  const tests = missing.map((): (() => number)[] => []);
  for (const condition of conditions) {
    const reads = [...new Set(condition.reads())].filter((index) => depths.has(index));
    if (reads.length === 0) continue;
    const test = (): number => condition.violation({ variables, values });
    const known: number[] = [];
    const remembered = (): number => (known[values[reads[0]!]!] ??= test());
    const last = reads.reduce((deepest, index) => Math.max(deepest, depths.get(index)!), 0);
    tests[last]!.push(reads.length === 1 ? remembered : test);
  }

  function search(tolerance: number): boolean {
    for (const index of missing) values[index] = -1;
    let [depth, backtracks] = [0, 0];
    while (depth >= 0 && depth < missing.length && backtracks < MAX_BACKTRACKS + 10 * missing.length) {
      const index = missing[depth]!;
      const value = ++values[index]!;
      const { lower, upper } = variables[index]!;
      if (value > 1) {
        values[index] = -1;
        depth--;
        backtracks++;
      } else if (value >= lower && value <= upper && tests[depth]!.every((test) => test() <= tolerance))
        depth++;
    }
    return depth === missing.length;
  }

  return TOLERANCES.some(search);
}
