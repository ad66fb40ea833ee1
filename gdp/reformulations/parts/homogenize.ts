import type { Term } from '../../model.js';
import { constantTerm, degreeOf, mergeTerms } from '../../polynomial.js';
import type { ProgramBuilder } from './program-builder.js';
import type { Side } from './sides.js';

/** The merged terms of h − b. */
export function lessBound(terms: readonly Term[], bound: number): readonly Term[] {
  return bound === 0 ? terms : mergeTerms([...terms, constantTerm(-bound)]);
}

/** Each term times the power of y that brings it to `degree`. The terms are over copies, which come after y. */
export function homogenized(terms: readonly Term[], indicator: number, degree: number): Term[] {
  return terms.map((term) =>
    term.variables.length >= degree
      ? term
      : {
          coefficient: term.coefficient,
          variables: Array<number>(degree - term.variables.length)
            .fill(indicator)
            .concat(term.variables),
        },
  );
}

/** y^d·(h(v/y) − b) for a polynomial h of degree d. */
export function addHomogenizedSide(
  builder: ProgramBuilder,
  terms: readonly Term[],
  indicator: number,
  side: Side,
): void {
  const degree = Math.max(degreeOf(terms), 1);
  builder.addTerms(side.name, homogenized(lessBound(terms, side.bound), indicator, degree), side.relation);
}
