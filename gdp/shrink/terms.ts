import { childrenOf, constant, polynomial, withChildren } from '../expression.js';
import type { Expression } from '../model.js';
import { constantTerm } from '../polynomial.js';
import { mapRows, merged, splitConstant, valueAt, type Values, withBody } from './model-parts.js';
import type { Reduction } from './reduction.js';

/** The expression itself where `take` chose nothing in it. */
function withoutTerms(expression: Expression, point: Values, take: () => boolean): Expression {
  if (expression.kind === 'polynomial') {
    const terms = expression.terms.map((term) =>
      term.variables.length > 0 && take() ? constantTerm(valueAt(polynomial([term]), point)) : term,
    );
    return terms.every((term, i) => term === expression.terms[i]) ? expression : merged(polynomial(terms));
  }
  const before = childrenOf(expression);
  const after = before.map((child) => withoutTerms(child, point, take));
  if (take()) return constant(valueAt(expression, point));
  return after.every((child, i) => child === before[i]) ? expression : withChildren(expression, after);
}

/** Replaces a monomial, or a whole subexpression, by its value at the point, so that no row changes its value there. */
export const dropTerms: Reduction = {
  name: 'dropping terms',
  apply(model, point, take) {
    const objective = merged(withoutTerms(model.objective, point, take));
    return mapRows({ ...model, objective }, (row) => {
      // The rows of a disjunct that the point does not choose may be undefined there.
      if (!Number.isFinite(valueAt(row.body, point))) return row;
      const body = withoutTerms(row.body, point, take);
      return body === row.body ? row : withBody(row, body);
    });
  },
};

/** The other reductions leave a constant in the objective, so that its value at the point stays the same. */
export const dropObjectiveConstant: Reduction = {
  name: "dropping the objective's constant",
  apply(model, _point, take) {
    const { offset, rest } = splitConstant(model.objective);
    return offset !== 0 && take() ? { ...model, objective: rest } : model;
  },
};
