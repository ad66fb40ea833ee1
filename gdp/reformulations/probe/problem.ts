/** The convex part of a model, which is what probing reads. Whatever it leaves out only makes the bounds lower. */
import type { Disjunct, Model, Row, Term } from '../../model.js';
import { constantTerm, linearTerm, scaleTerms } from '../../polynomial.js';
import { inequalitiesOf } from '../parts/sides.js';
import { expansionOf, isModerate, marginOf } from '../tight/quadratic.js';
import { convexOf, curvedTermsOf, isConvex, variablesIn, type Convex, type Terms } from './convex.js';

/**
 * The test of convexity lets each scaled entry of Q err by 1e-12. On n axes that can put a tangent plane 4n·1e-12
 * of the function's magnitude too high, which must stay below the margin of 1e-9.
 */
const MAX_AXES = 200;
const MAX_OPTIONS = 1000;

/** A top-level disjunct. */
export interface Option {
  /** Its place in `Problem.options`. */
  readonly id: number;
  /** The place of its disjunction, in the model and in `Problem.choices`. */
  readonly choice: number;
  readonly disjunct: Disjunct;
  readonly rows: readonly Convex[];
  /** The Booleans that it decides, where they are axes. */
  readonly fixed: readonly (readonly [axis: number, value: number])[];
}

/** A part of the cost, which is the objective, negated for a maximum. */
export interface CostPart extends Convex {
  readonly terms: readonly Term[];
}

/** A top-level disjunction. */
export interface Choice {
  readonly options: readonly Option[];
  /** The terms that it controls: the cost's linear terms in variables that no other disjunction uses. */
  readonly cost: CostPart;
}

export interface Problem {
  /** The model's variable on each axis. The least used come first, which keeps Cholesky's factor sparse. */
  readonly variables: readonly number[];
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  /** Each axis's two bounds, as rows. */
  readonly boundRows: readonly (readonly Convex[])[];
  readonly globalRows: readonly Convex[];
  readonly options: readonly Option[];
  readonly choices: readonly Choice[];
  /** The sum of the shared cost and the choices' costs. */
  readonly cost: Convex;
  /** The terms that no choice controls. */
  readonly sharedCost: CostPart;
}

const isSmallAndConvex = (terms: Terms): boolean => variablesIn(terms).length <= MAX_AXES && isConvex(terms);

/** The convex sides of these rows, each as h ≤ 0. It adds their variables to `used`, and stops once those are too many. */
function convexSidesOf(rows: readonly Row[], model: Model, used: Set<number>): Terms[] {
  return rows.flatMap((row) => {
    const expansion = used.size <= MAX_AXES && expansionOf(row.body, model.variables);
    if (!expansion) return [];
    const sides = inequalitiesOf(row)
      .filter(({ bound }) => isModerate(bound))
      .map(({ relation, bound }) => ({
        terms: scaleTerms(relation === '<=' ? 1 : -1, [...expansion.terms, constantTerm(-bound)]),
        margin: marginOf(expansion, bound),
      }))
      .filter(isSmallAndConvex);
    if (sides.length > 0) for (const index of variablesIn(expansion)) used.add(index);
    return sides;
  });
}

function convexCostOf({ objective, sense, variables }: Model): Terms | null {
  const expansion = expansionOf(objective, variables);
  if (!expansion) return null;
  const cost = {
    terms: scaleTerms(sense === 'minimize' ? 1 : -1, expansion.terms),
    margin: marginOf(expansion, 0),
  };
  return isSmallAndConvex(cost) ? cost : null;
}

/** For each variable, the one disjunction that uses it; −1 where several do, or where the cost is curved in it. */
function controllersOf(model: Model, sides: readonly Terms[][][], cost: Terms): Map<number, number> {
  const controllers = new Map<number, number>();
  model.disjunctions.forEach(({ disjuncts }, choice) => {
    const indicators = disjuncts.map(({ indicator }) => indicator);
    for (const index of new Set([...indicators, ...sides[choice]!.flat().flatMap(variablesIn)]))
      controllers.set(index, controllers.has(index) ? -1 : choice);
  });
  for (const index of variablesIn({ terms: curvedTermsOf(cost) })) controllers.set(index, -1);
  return controllers;
}

function leastUsedFirst(functions: readonly Terms[]): number[] {
  const uses = new Map<number, number>();
  for (const index of functions.flatMap(variablesIn)) uses.set(index, (uses.get(index) ?? 0) + 1);
  return [...uses.keys()].sort((a, b) => uses.get(a)! - uses.get(b)! || a - b);
}

/** Null when the cost is not convex and quadratic in bounded variables, or the model is too large. */
export function problemOf(model: Model): Problem | null {
  const count = model.disjunctions.reduce((total, { disjuncts }) => total + disjuncts.length, 0);
  const cost = count > 0 && count <= MAX_OPTIONS ? convexCostOf(model) : null;
  if (!cost) return null;
  const used = new Set(variablesIn(cost));
  const globalSides = convexSidesOf(model.rows, model, used);
  const sides = model.disjunctions.map(({ disjuncts }) =>
    disjuncts.map(({ rows }) => convexSidesOf(rows, model, used)),
  );
  if (used.size > MAX_AXES) return null;
  const variables = leastUsedFirst([cost, ...globalSides, ...sides.flat(2)]);
  const axisOf = new Map(variables.map((index, axis) => [index, axis]));
  const convex = (terms: Terms): Convex => convexOf(terms, model.variables, axisOf);

  const controllers = controllersOf(model, sides, cost);
  function costPart(choice: number): CostPart {
    const terms = cost!.terms.filter((term) => (controllers.get(term.variables[0] ?? -1) ?? -1) === choice);
    // The cost's margin covers multiplying it out. One part carries it, and the others need only their own.
    const own = expansionOf({ kind: 'polynomial', terms }, model.variables);
    return { ...convex({ terms, margin: choice < 0 || !own ? cost!.margin : marginOf(own, 0) }), terms };
  }

  let id = 0;
  const choices = model.disjunctions.map(({ disjuncts, exclusive }, choice) => ({
    cost: costPart(choice),
    options: disjuncts.map((disjunct, i) => ({
      id: id++,
      choice,
      disjunct,
      rows: sides[choice]![i]!.map(convex),
      fixed: (exclusive ? disjuncts : [disjunct])
        .filter(({ indicator }) => axisOf.has(indicator))
        .map((other) => [axisOf.get(other.indicator)!, Number(other === disjunct)] as const),
    })),
  }));
  const [lower, upper] = (['lower', 'upper'] as const).map((end) =>
    variables.map((index) => model.variables[index]![end]),
  ) as [number[], number[]];
  return {
    variables,
    lower,
    upper,
    boundRows: variables.map((index, axis) => [
      convex({ terms: [linearTerm(-1, index), constantTerm(lower[axis]!)], margin: 0 }),
      convex({ terms: [linearTerm(1, index), constantTerm(-upper[axis]!)], margin: 0 }),
    ]),
    globalRows: globalSides.map(convex),
    options: choices.flatMap(({ options }) => options),
    choices,
    cost: convex(cost),
    sharedCost: costPart(-1),
  };
}
