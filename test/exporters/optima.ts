import { checkPoint } from '../../gdp/check.js';
import { buildSolverFile } from '../../gdp/solver-file.js';
import { scip } from '../../solvers/scip.js';
import { pointOf, read, solveFiles } from '../gdp/formats/oracles.js';

/** SCIP's optimum, or else its status, for each `gdp/1` text. A point that fails the check is an `invalid-solution`. */
export async function optimaOf(texts: string[], reformulation = 'bigm') {
  const instances = texts.map((text) => read(text, 'json'));
  const request = {
    reformulation,
    epsilon: null,
    relax: false,
    formats: ['nl'] as const,
    capabilities: scip.capabilities,
  };
  const files = instances.map((instance) => buildSolverFile(instance, request));
  return (await solveFiles('scip', files)).map((answer, i) => {
    if (answer.status !== 'optimal') return answer.status;
    const { violation } = checkPoint(instances[i].model!, pointOf(files[i], answer), answer.objective);
    return violation < 1e-4 ? answer.objective : 'invalid-solution';
  });
}

/** The same for the .nl files that Pyomo wrote; null stands for a model that Pyomo found infeasible. */
export async function pyomoOptimaOf(texts: (string | null)[]) {
  const written = texts.filter((text) => text !== null);
  const answers = await solveFiles(
    'scip',
    written.map((content) => ({ files: [{ name: 'model.nl', content }] })),
  );
  const optima = answers.map(({ status, objective }) => (status === 'optimal' ? objective : status));
  return texts.map((text) => (text === null ? 'infeasible' : optima.shift()!));
}
