/**
 * `bigm-tight` after probing: rigorous lower bounds on the convex subproblems in which one disjunct holds, or a pair,
 * or one from each of several disjunctions. With U the cost of a point that is checked to be feasible,
 *   yᵢ = 0                          where the bound of i exceeds U, or i cannot hold,
 *   yᵢ ≤ Σⱼ yⱼ                      over the disjuncts of another disjunction whose bound with i does not exceed U,
 *   f ≥ Σᵢ boundᵢ·yᵢ                for the cost f and each disjunction,
 *   g ≥ l + (L − l)·(yᵢ + yⱼ − 1)   for the terms g ≥ l of f that two disjunctions control, with L the pair's bound,
 *   g ≥ L                           for the terms that a subset of the disjunctions controls.
 * So it may cut feasible points that cost more than U, and keeps all others. Where probing would not pay, the program
 * is that of `bigm-tight`.
 */
import { bigmTight } from './bigm-tight.js';
import { budgetOf, isWorthUsing } from './probe/policy.js';
import { probe } from './probe/probe.js';
import { problemOf } from './probe/problem.js';
import { probedProgram } from './probe/program.js';
import type { Reformulation } from './types.js';

export const bigmProbe: Reformulation = {
  name: 'bigm-probe',
  version: 1,
  usesEpsilon: () => false,
  apply(model, options) {
    const problem = problemOf(model);
    const budget = problem ? budgetOf(problem) : 0;
    if (problem && budget > 0) {
      const findings = probe(model, problem, budget);
      if (isWorthUsing(problem, findings)) return probedProgram(model, problem, findings);
    }
    return bigmTight.apply(model, options);
  },
};
