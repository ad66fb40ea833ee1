/**
 * What all hull forms share. Each disjunct gets a copy v = y·(x − x₀) of the variables that it or its nested
 * disjuncts use, with (l − x₀)·y ≤ v ≤ (u − x₀)·y and x = Σ (v + x₀·y). Disjuncts that do not use a variable
 * share one copy. A nested disjunction splits its parent's copy in place of x.
 */
import { InputError, UnsupportedError } from '../../../support/errors.js';
import { collectVariables, polynomial, substitute, toPolynomial, variablesOf } from '../../expression.js';
import type { Disjunct, Disjunction, Expression, Model, Row, Term } from '../../model.js';
import { constantTerm, degreeOf, linearTerm, mergeTerms, scaleTerms } from '../../polynomial.js';
import { disjunctRows } from '../../row-kinds.js';
import type { Reformulated } from '../types.js';
import { basePoints, type Point } from './base-point.js';
import { addHomogenizedSide } from './homogenize.js';
import { isFiniteBound } from './missing-bound.js';
import { ProgramBuilder } from './program-builder.js';
import { sidesOf } from './sides.js';

/** A disjunct's row, ready for its perspective. */
export interface HullRow extends Row {
  /** h(x₀ + v), over the disjunct's copies. */
  readonly body: Expression;
  /** The body multiplied out; null where that cannot be done. */
  readonly terms: readonly Term[] | null;
  readonly indicator: number;
  readonly epsilon: number;
}

/** Adds the perspective of one nonlinear row, and returns the name of the path that it took. */
export type NonlinearForm = (builder: ProgramBuilder, row: HullRow) => string;

/** What a disjunction splits up: the parent's y and y·x, which at the top are 1 and x. */
interface Scope {
  readonly active: Term;
  share(index: number): readonly Term[];
}

/** Returns the function that turns h(x) into h(x₀ + v) for one disjunct. */
function overCopies(copies: ReadonlyMap<number, number>, base: Point): (body: Expression) => Expression {
  const isAtOrigin = [...copies.keys()].every((index) => base(index) === 0);
  const monomials = new Map<Term['variables'], Term['variables']>();
  function renamed({ coefficient, variables }: Term): Term {
    let own = monomials.get(variables);
    // Copies are numbered in the order of their variables, so each monomial stays sorted.
    if (!own) monomials.set(variables, (own = variables.map((index) => copies.get(index)!)));
    return { coefficient, variables: own };
  }
  const shifted = (index: number): Expression =>
    polynomial(mergeTerms([linearTerm(1, copies.get(index)!), constantTerm(base(index))]));
  return (body) =>
    isAtOrigin && body.kind === 'polynomial'
      ? polynomial(body.terms.map(renamed))
      : substitute(body, shifted);
}

class Disaggregation {
  constructor(
    private readonly builder: ProgramBuilder,
    private readonly form: NonlinearForm,
    private readonly epsilon: number,
  ) {}

  addDisjunctions(disjunctions: readonly Disjunction[], scope: Scope): void {
    for (const { name, exclusive, disjuncts } of disjunctions) {
      // Where several disjuncts may hold at once, x is not the sum of their copies, so each is paired with
      // its own negation.
      if (exclusive) this.addAlternatives(name, disjuncts, true, scope);
      else for (const disjunct of disjuncts) this.addAlternatives(disjunct.name, [disjunct], false, scope);
    }
  }

  private boundedVariables({ rows, disjunctions }: Disjunct): number[] {
    const all = rows.concat(disjunctRows(disjunctions));
    const found = new Set<number>();
    for (const { body } of all) collectVariables(body, found);
    for (const index of found) {
      const variable = this.builder.variables[index]!;
      if (isFiniteBound(variable.lower) && isFiniteBound(variable.upper)) continue;
      const row = all.find(({ body }) => variablesOf(body).includes(index))!;
      const side = isFiniteBound(variable.lower) ? 'upper' : 'lower';
      throw new UnsupportedError(
        `row ${row.name} has no hull: ${variable.name} has no ${side} bound; give it one`,
      );
    }
    return [...found].sort((a, b) => a - b);
  }

  /** A variable between (l − x₀)·active and (u − x₀)·active. */
  private addCopy(index: number, owner: string, base: number, active: readonly Term[]): number {
    const original = this.builder.variables[index]!;
    const [name, lower, upper] = [`${original.name}@${owner}`, original.lower - base, original.upper - base];
    const copy = this.builder.addVariable(name, Math.min(lower, 0), Math.max(upper, 0));
    if (lower !== 0)
      this.builder.addTerms(`${name}.lower`, [...scaleTerms(-lower, active), linearTerm(1, copy)], '>=');
    if (upper !== 0)
      this.builder.addTerms(`${name}.upper`, [...scaleTerms(-upper, active), linearTerm(1, copy)], '<=');
    return copy;
  }

  private addAlternatives(
    name: string,
    disjuncts: readonly Disjunct[],
    exhaustive: boolean,
    scope: Scope,
  ): void {
    const used = disjuncts.map((disjunct) => this.boundedVariables(disjunct));
    const bases = basePoints(disjuncts, this.builder.variables);
    const users = new Map<number, { disjunct: Disjunct; share: readonly Term[]; base: number }[]>();

    disjuncts.forEach((disjunct, i) => {
      const [base, active] = [bases[i]!, linearTerm(1, disjunct.indicator)];
      const copies = new Map(
        used[i]!.map((index) => [index, this.addCopy(index, disjunct.name, base(index), [active])]),
      );
      const share = (index: number): Term[] => [
        linearTerm(base(index), disjunct.indicator),
        linearTerm(1, copies.get(index)!),
      ];
      for (const index of used[i]!) {
        if (!users.has(index)) users.set(index, []);
        users.get(index)!.push({ disjunct, share: share(index), base: base(index) });
      }
      const bodyOf = overCopies(copies, base);
      for (const row of disjunct.rows) this.addRow(row, bodyOf(row.body), disjunct.indicator);
      this.addDisjunctions(disjunct.disjunctions, { active, share });
    });

    for (const [index, using] of users) {
      const shares = using.flatMap(({ share }) => share);
      if (!exhaustive || using.length < disjuncts.length) {
        const others = [scope.active, ...using.map(({ disjunct }) => linearTerm(-1, disjunct.indicator))];
        const { disjunct, base } = using[0]!;
        shares.push(linearTerm(1, this.addCopy(index, `${disjunct.name}#rest`, base, others)));
        for (const term of scaleTerms(base, others)) shares.push(term);
      }
      const link = [...scope.share(index), ...scaleTerms(-1, shares)];
      this.builder.addTerms(`${name}.split(${this.builder.variables[index]!.name})`, link, '==');
    }
  }

  private addRow({ name, lower, upper }: Row, body: Expression, indicator: number): void {
    const terms = toPolynomial(body);
    const row: HullRow = { name, lower, upper, body, terms, indicator, epsilon: this.epsilon };
    if (!terms || degreeOf(terms) > 1) return this.builder.countPath(this.form(this.builder, row));
    for (const side of sidesOf(row)) addHomogenizedSide(this.builder, terms, indicator, side);
    this.builder.countPath('linear');
  }
}

/** The hull reformulation, with the exact c·v + d·y ≤ 0 for linear rows and `form` for the others. */
export function hullOf(model: Model, epsilon: number, form: NonlinearForm): Reformulated {
  if (!(epsilon > 0 && epsilon < 1)) {
    throw new InputError({ place: 'epsilon', cause: `must be above 0 and below 1, and is ${epsilon}` });
  }
  const builder = new ProgramBuilder(model);
  const top: Scope = { active: constantTerm(1), share: (index) => [linearTerm(1, index)] };
  new Disaggregation(builder, form, epsilon).addDisjunctions(model.disjunctions, top);
  return builder.finish();
}
