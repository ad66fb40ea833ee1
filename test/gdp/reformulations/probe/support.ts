import type { Model } from '../../../../gdp/model.js';
import { probe } from '../../../../gdp/reformulations/probe/probe.js';
import { problemOf } from '../../../../gdp/reformulations/probe/problem.js';
import { probedProgram } from '../../../../gdp/reformulations/probe/program.js';
import { modelOf } from '../../oracle/models.js';
import { randomModel } from '../../oracle/random-model.js';

/** From no work at all to more than the test models need. */
export const BUDGETS = [1e8, 0, 2e4, 1e8, 1e5, 3e5, 1e6];

/** The findings and their program, whether or not they are worth using; null when probing cannot read the model. */
export function probed(model: Model, budget: number) {
  const problem = problemOf(model);
  if (!problem) return null;
  const findings = probe(model, problem, budget);
  return { problem, findings, ...probedProgram(model, problem, findings) };
}

/** Which findings a feasible point contradicts. `cost` is its objective, negated for a maximum. */
export function contradicted({ problem, findings }, point: readonly number[], cost: number) {
  const holding = problem.options.filter(({ disjunct }) => point[disjunct.indicator] === 1);
  return [
    ...holding.flatMap((a) =>
      holding
        .filter((b) => findings.bounds.of(a, b) > cost)
        .map((b) => `${a.disjunct.name} with ${b.disjunct.name}`),
    ),
    ...problem.variables
      .filter(
        (index, axis) =>
          !(point[index] >= findings.box[axis].lower && point[index] <= findings.box[axis].upper),
      )
      .map((index) => `the box of variable ${index}`),
  ];
}

/** A random model with an objective that probing can read, as few of them have of their own. */
export function withConvexObjective(seed: number) {
  const { document, choices, samplePoint, isFeasible } = randomModel(seed);
  const [sense, sign] = seed % 2 === 0 ? ['minimize', 1] : ['maximize', -1];
  const objective = { minimize: undefined, maximize: undefined, [sense]: `${sign}*((x - 1)^2 + x + Y1)` };
  const costOf = ({ x, Y1 }) => (x - 1) ** 2 + x + Y1;
  return { model: modelOf({ ...document, ...objective }), choices, samplePoint, isFeasible, costOf };
}
