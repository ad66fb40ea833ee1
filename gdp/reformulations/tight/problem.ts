/** The part of a model that the cover reads. Whatever it leaves out only makes the cover larger. */
import type { Disjunct, Model, Row } from '../../model.js';
import { degreeOf } from '../../polynomial.js';
import { inequalitiesOf, type Side } from '../parts/sides.js';
import type { FlatBox } from './box.js';
import { expansionOf, isModerate, lowered, marginOf, type Expansion, type Quadratic } from './quadratic.js';

/** With more axes or options than these, bisection rules out too little to repay its time. */
const MAX_AXES = 10;
const MAX_OPTIONS = 1000;

/** One side of a row as h(x) ≤ 0. */
export interface Inequality extends Side {
  readonly isCurved: boolean;
  /** An underestimate of h. */
  readonly below: Quadratic;
  /** An underestimate of −h. */
  readonly negated: Quadratic;
  readonly margin: number;
}

/** A top-level disjunct, or the global rows, which are the only option of a choice of their own. */
export interface Option {
  /** The options of one choice are neighbours in `Problem.options`. */
  readonly choice: number;
  readonly disjunct: Disjunct | null;
  /** The rows that the cover can read. */
  readonly sides: ReadonlyMap<Row, readonly Inequality[]>;
  readonly quadratics: readonly Quadratic[];
}

export interface Problem {
  /** The model's variable on each axis. */
  readonly variables: readonly number[];
  readonly isInteger: readonly boolean[];
  readonly box: FlatBox;
  /** Option 0 holds the global rows; choice c > 0 is the model's disjunction c − 1. */
  readonly options: readonly Option[];
  readonly choices: number;
  /** An underestimate of the objective, which is negated for a maximum; null when the cover cannot read it. */
  readonly cost: Quadratic | null;
}

/** The disjuncts' quadratic sides, which take most of a solver's time. */
export function curvedSidesOf({ options }: Problem): Inequality[] {
  return options
    .slice(1)
    .flatMap(({ sides }) => [...sides.values()].flat().filter(({ isCurved }) => isCurved));
}

export function isMostlyConvex(sides: readonly Inequality[]): boolean {
  return 2 * sides.filter(({ below }) => below.convex).length > sides.length;
}

/** Null when the model has no variable to bisect, or too many variables or disjuncts. */
export function problemOf(model: Model): Problem | null {
  const disjuncts = model.disjunctions.flatMap(({ disjuncts }) => disjuncts);
  if (disjuncts.length > MAX_OPTIONS) return null;
  const expansions = new Map<Row, Expansion | null>();
  const used = new Set<number>();
  for (const row of disjuncts.flatMap(({ rows }) => rows)) {
    const expansion = expansionOf(row.body, model.variables);
    expansions.set(row, expansion);
    for (const { variables } of expansion?.terms ?? []) for (const index of variables) used.add(index);
    if (used.size > MAX_AXES) return null;
  }
  if (used.size === 0) return null;
  const variables = [...used].sort((a, b) => a - b);
  const axisOf = new Map(variables.map((index, axis) => [index, axis]));
  const isOnAxes = (expansion: Expansion | null): expansion is Expansion =>
    expansion?.terms.every((term) => term.variables.every((index) => used.has(index))) ?? false;

  function optionOf(choice: number, disjunct: Disjunct | null): Option {
    const sides = new Map<Row, Inequality[]>();
    for (const row of (disjunct ?? model).rows) {
      const expansion = expansions.get(row) ?? expansionOf(row.body, model.variables);
      if (!isOnAxes(expansion)) continue;
      const isCurved = degreeOf(expansion.terms) === 2;
      const inequalities = inequalitiesOf(row).map((side) => {
        const sign = side.relation === '<=' ? 1 : -1;
        const below = lowered(expansion, sign, side.bound, axisOf);
        const negated = lowered(expansion, -sign, side.bound, axisOf);
        return { ...side, isCurved, below, negated, margin: marginOf(expansion, side.bound) };
      });
      if (inequalities.every(({ bound }) => isModerate(bound))) sides.set(row, inequalities);
    }
    return { choice, disjunct, sides, quadratics: [...sides.values()].flat().map(({ below }) => below) };
  }

  const objective = expansionOf(model.objective, model.variables);
  const axes = variables.map((index) => model.variables[index]!);
  return {
    variables,
    isInteger: axes.map(({ type }) => type !== 'continuous'),
    box: Float64Array.from(axes.flatMap(({ lower, upper }) => [lower, upper])),
    options: [
      optionOf(0, null),
      ...model.disjunctions.flatMap(({ disjuncts }, i) => disjuncts.map((each) => optionOf(i + 1, each))),
    ],
    choices: model.disjunctions.length + 1,
    cost: isOnAxes(objective) ? lowered(objective, model.sense === 'minimize' ? 1 : -1, 0, axisOf) : null,
  };
}
