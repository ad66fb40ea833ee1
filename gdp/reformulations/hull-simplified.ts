/** The ε-perspective with a quadratic row reduced to vᵀQv / ((1 − ε)·y + ε) + cᵀv + d·y ≤ 0. */
import { polynomial, quotient, sum } from '../expression.js';
import { degreeOf } from '../polynomial.js';
import { epsilonPerspective, lambdaOf } from './hull.js';
import { hullOf, type NonlinearForm } from './parts/disaggregate.js';
import { homogenized, lessBound } from './parts/homogenize.js';
import { sidesOf } from './parts/sides.js';
import type { Reformulation } from './types.js';

const reducedPerspective: NonlinearForm = (builder, row) => {
  if (!row.terms || degreeOf(row.terms) > 2) return epsilonPerspective(builder, row);
  const fraction = quotient(
    polynomial(row.terms.filter((term) => term.variables.length === 2)),
    lambdaOf(row),
  );
  const affine = row.terms.filter((term) => term.variables.length < 2);
  for (const { name, relation, bound } of sidesOf(row)) {
    builder.addRow(
      name,
      sum([fraction, polynomial(homogenized(lessBound(affine, bound), row.indicator, 1))]),
      relation,
    );
  }
  return 'hull-simplified';
};

export const hullSimplified: Reformulation = {
  name: 'hull-simplified',
  version: 1,
  usesEpsilon: (kinds) => kinds.nonlinear,
  apply: (model, { epsilon }) => hullOf(model, epsilon, reducedPerspective),
};
