/** A box around the kept points: the least and greatest xᵢ subject to f(x) ≤ U and the disjuncts that must hold. */
import type { Box } from '../../interval.js';
import { marginOf } from '../tight/quadratic.js';
import type { Bounds } from './bounds.js';
import { shifted } from './convex.js';
import type { Prober } from './prober.js';

/** It starts no subproblem once the prober's work has reached `budget`. */
export function keptBox(prober: Prober, bounds: Bounds, cutoff: number, budget: number): Box {
  const { choices, cost, lower, upper, boundRows } = prober.problem;
  const decided = choices
    .map((choice) => bounds.left(choice))
    .flatMap((left) => (left.length === 1 ? left : []));
  const row = shifted(cost, -cutoff, marginOf({ magnitude: 0 }, cutoff));
  return boundRows.map(([belowLower, aboveUpper], axis) => {
    const declared = { lower: lower[axis]!, upper: upper[axis]! };
    if (cutoff === Infinity || prober.work >= budget) return declared;
    const margin = marginOf({ magnitude: Math.abs(declared.lower) }, declared.upper);
    // The bounds' own rows serve as costs: min (x − u) = min x − u, and min (l − x) = l − max x.
    const [fromUpper, fromLower] = [aboveUpper!, belowLower!].map((side) =>
      prober.boundOther(shifted(side, 0, margin), decided, row),
    );
    return { lower: declared.upper + fromUpper!, upper: declared.lower - fromLower! };
  });
}
