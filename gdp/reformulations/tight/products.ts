/**
 * Hundreds of dense rows over a few variables repeat the same products. With a variable w = xᵢxⱼ for each, the
 * rows are linear, and the solver has a few nonlinear rows to propagate and differentiate instead of hundreds.
 */
import { polynomial } from '../../expression.js';
import { rangeOfTerms } from '../../interval.js';
import type { Expression, Term } from '../../model.js';
import { degreeOf, linearTerm, scaleTerms } from '../../polynomial.js';
import type { ProgramBuilder } from '../parts/program-builder.js';
import { curvedSidesOf, isMostlyConvex, type Problem } from './problem.js';
import { sizeOf } from './quadratic.js';

const MIN_ROWS = 50;
const MIN_USES = 10;

/** Past these limits, a solver could not satisfy a product's definition as accurately as its rows need. */
const MAX_WEIGHT = 256;
const MAX_PRODUCT = 1e4;

const OUTWARDS = 4 * Number.EPSILON;

/** Only bodies written term by term take products, since multiplying out would round. */
function productsIn(body: Expression): Term[] {
  if (body.kind !== 'polynomial' || degreeOf(body.terms) > 2) return [];
  return body.terms.filter(({ variables }) => variables.length === 2);
}

/** Adds the products, where they pay, and returns what rewrites a body with them. */
export function shareProducts(
  builder: ProgramBuilder,
  problem: Problem,
  bodies: readonly Expression[],
): (body: Expression) => Expression {
  const rows = bodies.map(productsIn).filter((terms) => terms.length > 0);
  const uses = rows.flat();
  const products = new Map(uses.map(({ variables }) => [variables.join(), { coefficient: 1, variables }]));
  const rangeOf = (product: Term) => rangeOfTerms([product], builder.variables);

  // A solver meets each definition to its tolerance; this weight keeps the sum of those errors in a row
  // within it too.
  let weight = 1;
  for (const terms of rows) {
    const total = terms.reduce((size, { coefficient }) => size + Math.abs(coefficient), 0);
    while (weight < total) weight *= 2;
  }

  const sides = curvedSidesOf(problem);
  // The definitions are not convex, so they are added only to a model that is mostly non-convex already.
  const isWorthwhile =
    !isMostlyConvex(sides) && rows.length >= MIN_ROWS && uses.length >= MIN_USES * products.size;
  const isAccurate =
    weight <= MAX_WEIGHT && [...products.values()].every((each) => sizeOf(rangeOf(each)) <= MAX_PRODUCT);
  if (!isWorthwhile || !isAccurate) return (body) => body;

  const indices = new Map<string, number>();
  for (const [key, product] of products) {
    const name = `product#${indices.size + 1}`;
    const { lower, upper } = rangeOf(product);
    const index = builder.addVariable(
      name,
      lower - OUTWARDS * Math.abs(lower),
      upper + OUTWARDS * Math.abs(upper),
    );
    builder.addTerms(name, scaleTerms(weight, [product, linearTerm(-1, index)]), '==');
    indices.set(key, index);
  }
  const shared = (term: Term): Term => {
    const index = indices.get(term.variables.join());
    return index === undefined ? term : linearTerm(term.coefficient, index);
  };
  return (body) => (body.kind === 'polynomial' ? polynomial(body.terms.map(shared)) : body);
}
