/**
 * A lower bound that holds whatever guess it is given. For multipliers λ ≥ 0, the function L = f + Σ λₖhₖ is convex
 * and at most f on feasible points. So for any point p of the box [l, u], with g the gradient of L at p,
 *   f(x) ≥ L(p) + Σᵢ min(gᵢ·(lᵢ − pᵢ), gᵢ·(uᵢ − pᵢ)).
 * Each function is lowered by its margin, so the allowance for rounding grows with the multipliers.
 */
import { evaluate, type Convex, type Iterate, type Subproblem } from './convex.js';

let ownGradient = new Float64Array(0);

/** −Infinity when the guess has no use, as when it holds NaN. */
export function certifiedBound({ costs, rows, lower, upper }: Subproblem, guess: Iterate): number {
  const point = guess.x.map((value, axis) => Math.min(Math.max(value, lower[axis]!), upper[axis]!));
  if (ownGradient.length < point.length) ownGradient = new Float64Array(point.length);
  const gradient = point.map(() => 0);
  let bound = 0;
  function add(part: Convex, weight: number): void {
    bound += weight * (evaluate(part, point, ownGradient) - part.margin);
    for (let i = 0; i < part.axes.length; i++) gradient[part.axes[i]!]! += weight * ownGradient[i]!;
  }
  for (const cost of costs) add(cost, 1);
  rows.forEach((row, k) => add(row, Math.max(guess.multipliers[k]!, 0)));
  gradient.forEach((slope, axis) => {
    bound += slope * ((slope > 0 ? lower : upper)[axis]! - point[axis]!);
  });
  return Number.isFinite(bound) ? bound : -Infinity;
}
