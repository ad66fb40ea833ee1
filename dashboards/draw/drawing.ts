import type { Model, Program } from '../../gdp/model.js';
import { disjunctPrograms } from '../../gdp/projection/disjunct-programs.js';
import type { View } from '../../gdp/projection/plane-search.js';
import { project, type Region } from '../../gdp/projection/project.js';
import { DEFAULT_EPSILON, type Reformulation } from '../../gdp/reformulations/index.js';
import { disjunctRowKinds } from '../../gdp/row-kinds.js';
import type { Formulation } from '../../results/arms.js';
import { UnsupportedError } from '../../support/errors.js';

export interface Drawing {
  readonly name: string;
  readonly view: View;
  readonly axisNames: readonly string[];
  readonly disjuncts: readonly (Region & { readonly name: string })[];
  readonly relaxations: readonly (Region & Formulation)[];
}

/** A search's cost grows with the cube of the number of variables. */
const MAX_VARIABLES = 100;

function checkSize(program: Program, what: string): Program {
  if (program.variables.length <= MAX_VARIABLES) return program;
  throw new UnsupportedError(
    `${what} has ${program.variables.length} variables, and the limit of a drawing is ${MAX_VARIABLES}`,
  );
}

/** Each relaxation is that of the program which a solver would get. */
export function drawingOf(
  model: Model,
  view: View,
  methods: readonly Reformulation[],
  epsilons: readonly number[],
): Drawing {
  checkSize(model, 'the model');
  const rowKinds = disjunctRowKinds(model);
  const programs = methods.flatMap((method) =>
    (method.usesEpsilon(rowKinds) ? epsilons : [null]).map((epsilon) => {
      const { program } = method.apply(model, { epsilon: epsilon ?? DEFAULT_EPSILON });
      return { reformulation: method.name, epsilon, program: checkSize(program, method.name) };
    }),
  );
  return {
    name: model.name,
    view,
    axisNames: view.axes.map((index) => model.variables[index]!.name),
    disjuncts: disjunctPrograms(model).map(({ name, program }) => ({ name, ...project(program, view) })),
    relaxations: programs.map(({ program, ...formulation }) => ({
      ...formulation,
      ...project(program, view),
    })),
  };
}
