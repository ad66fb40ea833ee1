/**
 * Big-M from a rigorous outer cover of the feasible set. Each disjunct i that survives gets a box and a bound on
 * the objective, and then
 *   h(x) ≤ Σⱼ Mⱼ·yⱼ        over its siblings, with Mⱼ ≥ h on the box of j,
 *   x ≥ Σᵢ lowerᵢ·yᵢ       and likewise for upper bounds and the objective,
 *   yᵢ ≤ Σⱼ yⱼ             over the disjuncts of another disjunction that share a cell with i.
 * Where a cover would not pay, the program is that of `bigm`. The user's M is unproved, so it is taken only for
 * a side that has no other.
 */
import { bigMOf } from './bigm.js';
import { withInheritedBigM } from './parts/user-big-m.js';
import { coverOf } from './tight/cover.js';
import { budgetOf, isWorthCovering, isWorthUsing } from './tight/policy.js';
import { problemOf } from './tight/problem.js';
import { tightProgram } from './tight/program.js';
import type { Reformulation } from './types.js';

export const bigmTight: Reformulation = {
  name: 'bigm-tight',
  version: 1,
  usesEpsilon: () => false,
  apply(original) {
    const model = withInheritedBigM(original);
    const problem = problemOf(model);
    if (problem && isWorthCovering(problem)) {
      const cover = coverOf(problem, budgetOf(problem));
      if (isWorthUsing(problem, cover)) return tightProgram(model, problem, cover.summary);
    }
    return bigMOf(model, { prefer: 'computed' });
  },
};
