/** Finds the original model's variables in what a user's reformulation has made, so that its points can be checked. */
import { collectVariables } from '../../gdp/expression.js';
import type { Disjunction, Model, Program, Variable } from '../../gdp/model.js';
import { allDisjuncts } from '../../gdp/reformulations/toolkit.js';
import { documentNames } from '../../gdp/write-model.js';
import { clamp } from '../../support/clamp.js';
import type { UserBuild } from './user-build.js';

/** How a point of the reformulated program gives one of the original model. All keys are original names. */
export interface PointMap {
  /** Each variable's name in the reformulated program. Two may share one. */
  readonly variables: ReadonlyMap<string, string>;
  readonly constants: ReadonlyMap<string, number>;
  /** Pyomo leaves a nested indicator free while its parent is off. Outer pairs come first. */
  readonly nested: readonly (readonly [inner: string, outer: string])[];
}

/** LP and MPS files cannot hold every name, so `x[1,2]` is also found as `x(1_2)` or `x_1_2`. */
const plainName = (name: string): string => name.replace(/[^\p{L}\p{N}]+/gu, '_').replace(/^_|_$/g, '');

function uniqueBy(names: readonly string[], keyOf: (name: string) => string): Map<string, string | null> {
  const found = new Map<string, string | null>();
  for (const name of names) found.set(keyOf(name), found.has(keyOf(name)) ? null : name);
  return found;
}

/** `given` holds the names under which the reformulation was given the model's variables. */
function matchByName(model: Model, given: readonly string[], program: Program): Map<string, string> {
  const [originals, columns] = [new Set(given), new Set(program.variables.map(({ name }) => name))];
  const leftOriginals = uniqueBy(
    given.filter((name) => !columns.has(name)),
    plainName,
  );
  const leftColumns = uniqueBy(
    [...columns].filter((name) => !originals.has(name)),
    plainName,
  );
  const columnOf = (name: string): string | null | undefined =>
    columns.has(name) ? name : leftOriginals.get(plainName(name)) && leftColumns.get(plainName(name));
  return new Map(
    model.variables.flatMap(({ name }, index) => {
      const column = columnOf(given[index] ?? name);
      return column ? [[name, column] as const] : [];
    }),
  );
}

function matchVariables(model: Model, program: Program, { kind, columns }: UserBuild): Map<string, string> {
  if (columns)
    return new Map(
      Object.entries(columns).map(([name, place]) => [name, program.variables[place]?.name ?? '']),
    );
  const names = kind === 'command' ? documentNames(model.variables) : model.variables.map(({ name }) => name);
  return matchByName(model, names, program);
}

/** The variables of the objective and of the rows that can be in force, and the disjuncts' indicators. */
function neededVariables(model: Model, constants: ReadonlyMap<string, number>): Set<number> {
  const needed = new Set<number>();
  function visit({ rows, disjunctions }: Pick<Model, 'rows' | 'disjunctions'>): void {
    for (const { body } of rows) collectVariables(body, needed);
    for (const disjunct of disjunctions.flatMap(({ disjuncts }) => disjuncts)) {
      needed.add(disjunct.indicator);
      if (constants.get(disjunct.name) !== 0) visit(disjunct);
    }
  }
  collectVariables(model.objective, needed);
  visit(model);
  return needed;
}

const nestedPairs = (disjunctions: readonly Disjunction[]): [string, string][] =>
  allDisjuncts(disjunctions).flatMap((outer) =>
    outer.disjunctions.flatMap(({ disjuncts }) =>
      disjuncts.map(({ name }): [string, string] => [name, outer.name]),
    ),
  );

const anyValueOf = ({ type, lower, upper }: Variable): number =>
  type === 'continuous' ? clamp(0, lower, upper) : clamp(0, Math.ceil(lower), Math.floor(upper));

/** Gives the map, or else says which variables the reformulation has lost. */
export function mapPoints(model: Model, program: Program, build: UserBuild): PointMap | string {
  const variables = matchVariables(model, program, build);
  const constants = new Map(Object.entries(build.fixed ?? {}));
  const isKept = (name: string): boolean => variables.has(name) || constants.has(name);
  const disjuncts = allDisjuncts(model.disjunctions);
  // A program may have binary variables of its own in place of all the Booleans. The check then infers these.
  const isInferred =
    build.kind === 'command' && disjuncts.length > 0 && !disjuncts.some(({ name }) => isKept(name));
  const needed = neededVariables(model, constants);
  const lost: string[] = [];
  model.variables.forEach((variable, index) => {
    if (isKept(variable.name) || (isInferred && variable.type === 'binary')) return;
    if (needed.has(index) && variable.lower !== variable.upper) lost.push(variable.name);
    else constants.set(variable.name, anyValueOf(variable));
  });
  if (lost.length === 0)
    return { variables, constants, nested: build.kind === 'pyomo' ? nestedPairs(model.disjunctions) : [] };
  const others = lost.length > 1 ? ` and ${lost.length - 1} more` : '';
  const mend =
    build.kind === 'pyomo'
      ? 'keep each in an active constraint, or fix it'
      : `keep their names${build.format === 'nl' ? ', in a .col file beside the .nl file' : ''}`;
  return `it lost the variable ${lost[0]}${others}, without which no point can be checked; ${mend}`;
}

export function originalPoint(
  { variables, constants, nested }: PointMap,
  point: ReadonlyMap<string, number>,
): Map<string, number> {
  const original = new Map<string, number>();
  for (const [name, column] of variables) {
    // A command may answer in the original names.
    const value = point.get(column) ?? point.get(name);
    if (value !== undefined) original.set(name, value);
  }
  for (const [name, value] of constants) original.set(name, value);
  for (const [inner, outer] of nested) if ((original.get(outer) ?? 1) < 0.5) original.set(inner, 0);
  return original;
}
