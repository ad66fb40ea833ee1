/**
 * What the conic exact hulls share. A convex xᵀQx + cᵀx + d ≤ 0 becomes t + cᵀv + d·y ≤ 0 with t ≥ 0, and the
 * rotated cone vᵀQv ≤ t·y in some algebraic form. Any other side of a row is left to the general exact hull.
 */
import { polynomial, square, sum, variable } from '../../expression.js';
import type { Expression, Term } from '../../model.js';
import { degreeOf, linearTerm, scaleTerms } from '../../polynomial.js';
import { exactPerspective } from '../gehr.js';
import type { Reformulation } from '../types.js';
import { hullOf, type NonlinearForm } from './disaggregate.js';
import { factorize } from './factorize.js';
import { addHomogenizedSide, homogenized, lessBound } from './homogenize.js';
import type { ProgramBuilder } from './program-builder.js';
import { sidesOf } from './sides.js';

export interface Cone {
  /** The name of the model's row. */
  readonly name: string;
  /** vᵀQv */
  readonly quadratic: readonly Term[];
  /** The entries of Lᵀv, where Q = L·Lᵀ. */
  readonly factors: readonly (readonly Term[])[];
  readonly t: number;
  readonly y: number;
}

/** The same cone as ‖entries‖ ≤ radius. */
export interface StandardCone {
  readonly entries: readonly Expression[];
  readonly radius: Expression;
}

export function squaredNorm(entries: readonly Expression[]): Expression {
  return sum(entries.map(square));
}

/** ‖(2·Lᵀv, t − y)‖ ≤ t + y, since (t + y)² − (t − y)² = 4·t·y. */
export function standardCone({ factors, t, y }: Cone): StandardCone {
  const entries = [...factors.map((factor) => scaleTerms(2, factor)), [linearTerm(1, t), linearTerm(-1, y)]];
  return { entries: entries.map(polynomial), radius: polynomial([linearTerm(1, t), linearTerm(1, y)]) };
}

/** The standard cone over new variables: z = 2·Lᵀv, w = t − y and s = t + y ≥ 0. */
export function auxiliaryCone(builder: ProgramBuilder, cone: Cone): StandardCone {
  const { entries, radius } = standardCone(cone);
  function define(label: string, value: Expression, lower: number): Expression {
    const index = builder.addVariable(`${cone.name}#${label}`, lower, Infinity);
    builder.addRow(`${cone.name}.${label}`, sum([value, polynomial([linearTerm(-1, index)])]), '==');
    return variable(index);
  }
  return {
    entries: entries.map((entry, i) => define(i < cone.factors.length ? `z${i + 1}` : 'w', entry, -Infinity)),
    radius: define('s', radius, 0),
  };
}

/** `coneBody` gives the left side of the cone's row, `… ≤ 0`. */
export function conicHull(
  name: string,
  version: number,
  coneBody: (cone: Cone, builder: ProgramBuilder) => Expression,
): Reformulation {
  const form: NonlinearForm = (builder, row) => {
    const { terms, indicator: y } = row;
    if (!terms || degreeOf(terms) > 2) return exactPerspective(builder, row);
    let path = 'cehr';
    for (const side of sidesOf(row)) {
      const lessSide = lessBound(terms, side.bound);
      const signed = side.relation === '>=' ? scaleTerms(-1, lessSide) : lessSide;
      const quadratic = signed.filter((term) => term.variables.length === 2);
      const factors = side.relation === '==' ? null : factorize(quadratic, row.name);
      if (!factors) {
        addHomogenizedSide(builder, terms, y, side);
        path = 'gehr';
        continue;
      }
      const t = builder.addVariable(`${row.name}#t`, 0, Infinity);
      builder.addRow(
        `${side.name}.cone`,
        coneBody({ name: row.name, quadratic, factors, t, y }, builder),
        '<=',
      );
      builder.addTerms(
        side.name,
        [...homogenized(signed.slice(quadratic.length), y, 1), linearTerm(1, t)],
        '<=',
      );
    }
    return path;
  };
  return {
    name,
    version,
    usesEpsilon: (kinds) => kinds.nonPolynomial,
    apply: (model, { epsilon }) => hullOf(model, epsilon, form),
  };
}
