import { findFamily } from '../../../../gdp/families/index.js';
import type { Model, Program } from '../../../../gdp/model.js';
import { coverOf } from '../../../../gdp/reformulations/tight/cover.js';
import { problemOf } from '../../../../gdp/reformulations/tight/problem.js';
import { tightProgram } from '../../../../gdp/reformulations/tight/program.js';
import { evaluate } from '../../oracle/lift.js';
import { modelOf } from '../../oracle/models.js';

export const generated = (family: string, values: object) => modelOf(findFamily(family)!.generate(values));

export const quadraticFamily = (
  family: string,
  [dimensions, disjunctions, disjuncts, constraints]: number[],
  seed = 1,
) => generated(family, { dimensions, disjunctions, disjuncts, constraints, seed });

/** The tightened program whether or not it is worth using; null when the model has nothing to cover. */
export function tightened(model: Model, budget: number) {
  const problem = problemOf(model);
  return problem && tightProgram(model, problem, coverOf(problem, budget).summary);
}

/** Each added variable takes the value that makes the row of its name an equality. */
export function lifted({ variables, rows }: Program, point: readonly number[]) {
  const x = variables.map((_, i) => point[i] ?? 0);
  for (let i = point.length; i < x.length; i++) {
    const { body } = rows.find(({ name }) => name === variables[i].name)!;
    const zeros = x.map(() => 0);
    const slope = evaluate(body, zeros.with(i, 1)) - evaluate(body, zeros);
    x[i] = -evaluate(body, x) / Math.round(slope);
  }
  return x;
}

/** The names of the bounds and rows that the lifted point breaks. Bounds get no tolerance. */
export function broken(program: Program, point: readonly number[], tolerance = 0) {
  const x = lifted(program, point);
  const outside = (value: number, { lower, upper }, slack: number) =>
    !(value >= lower - slack && value <= upper + slack);
  return [
    ...program.variables.filter((variable, i) => outside(x[i], variable, 0)),
    ...program.rows.filter((row) => outside(evaluate(row.body, x), row, tolerance)),
  ].map(({ name }) => name);
}
