/**
 * The general exact hull. A polynomial Σ pₖ(x) ≤ 0 of degree d, with pₖ its terms of degree k, becomes
 * Σ pₖ(v)·y^(d − k) ≤ 0; for a quadratic, vᵀQv + cᵀv·y + d·y² ≤ 0. Other rows take the ε-perspective.
 */
import { UnsupportedError } from '../../support/errors.js';
import { isPolynomial } from '../expand.js';
import { MAX_DEGREE, MAX_EXPANSION_STEPS } from '../polynomial.js';
import { epsilonPerspective } from './hull.js';
import { hullOf, type NonlinearForm } from './parts/disaggregate.js';
import { addHomogenizedSide } from './parts/homogenize.js';
import { sidesOf } from './parts/sides.js';
import type { Reformulation } from './types.js';

export const exactPerspective: NonlinearForm = (builder, row) => {
  if (!isPolynomial(row.body)) return epsilonPerspective(builder, row);
  if (!row.terms) {
    throw new UnsupportedError(
      `row ${row.name} is too large to multiply out (the limits are degree ${MAX_DEGREE}, ` +
        `${MAX_EXPANSION_STEPS} products of terms and finite coefficients); use bigm or hull`,
    );
  }
  for (const side of sidesOf(row)) addHomogenizedSide(builder, row.terms, row.indicator, side);
  return 'gehr';
};

export const gehr: Reformulation = {
  name: 'gehr',
  version: 1,
  usesEpsilon: (kinds) => kinds.nonPolynomial,
  apply: (model, { epsilon }) => hullOf(model, epsilon, exactPerspective),
};
