/** Bodies multiplied out, for the formats that stop at degree two. */
import { isPolynomial, toPolynomial } from '../expand.js';
import type { Expression, Term } from '../model.js';
import { degreeOf } from '../polynomial.js';
import type { ConditionalRow } from './special-parts.js';
import { cannotHold, checkSides, NOT_FINITE, type Place } from './written.js';

export interface QuadraticParts {
  readonly constant: number;
  readonly linear: Term[];
  readonly quadratic: Term[];
}

export function quadraticParts(format: string, body: Expression, place: Place): QuadraticParts {
  const refuse = (why: string): Error =>
    cannotHold(format, place, `${why}, and the format takes only linear and quadratic expressions`);
  const terms = toPolynomial(body);
  if (!terms) throw refuse(isPolynomial(body) ? 'it is too large to multiply out' : 'it is not a polynomial');
  if (degreeOf(terms) > 2) throw refuse(`it has degree ${degreeOf(terms)}`);
  // The formats double the objective's quadratic coefficients.
  if (!terms.every(({ coefficient }) => Number.isFinite(2 * coefficient))) {
    throw cannotHold(format, place, NOT_FINITE);
  }
  const ofDegree = (degree: number): Term[] => terms.filter(({ variables }) => variables.length === degree);
  return { constant: ofDegree(0)[0]?.coefficient ?? 0, linear: ofDegree(1), quadratic: ofDegree(2) };
}

export function rowParts(format: string, { row, condition }: ConditionalRow): QuadraticParts {
  checkSides(format, row);
  const parts = quadraticParts(format, row.body, row);
  if (condition && parts.quadratic.length > 0)
    throw cannotHold(format, row, 'an indicator row must be linear');
  return parts;
}
