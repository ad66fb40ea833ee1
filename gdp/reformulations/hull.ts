/**
 * The ε-perspective of Furman, Sawaya and Grossmann, as Pyomo writes it. With λ = (1 − ε)·y + ε,
 * h(x) ≤ b becomes λ·h(v/λ) − ε·h(0)·(1 − y) ≤ b·y, which is exact at y = 0 and at y = 1.
 */
import { polynomial, product, quotient, substitute, sum, variable } from '../expression.js';
import type { Expression } from '../model.js';
import { constantTerm, linearTerm } from '../polynomial.js';
import { valueAt } from './parts/base-point.js';
import { hullOf, type HullRow, type NonlinearForm } from './parts/disaggregate.js';
import { sidesOf } from './parts/sides.js';
import type { Reformulation } from './types.js';

export function lambdaOf({ epsilon, indicator }: HullRow): Expression {
  return polynomial([linearTerm(1 - epsilon, indicator), constantTerm(epsilon)]);
}

export const epsilonPerspective: NonlinearForm = (builder, row) => {
  const { body, indicator } = row;
  const lambda = lambdaOf(row);
  const perspective = (): Expression =>
    product([lambda, substitute(body, (copy) => quotient(variable(copy), lambda))]);
  const offset = row.epsilon * valueAt(body, () => 0);
  for (const { name, relation, bound } of sidesOf(row)) {
    builder.addRow(
      name,
      () => sum([perspective(), polynomial([linearTerm(offset - bound, indicator)])]),
      relation,
      offset,
    );
  }
  return 'hull';
};

export const hull: Reformulation = {
  name: 'hull',
  version: 1,
  usesEpsilon: (kinds) => kinds.nonlinear,
  apply: (model, { epsilon }) => hullOf(model, epsilon, epsilonPerspective),
};
