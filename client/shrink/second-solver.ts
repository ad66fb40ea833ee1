/** Solves a model in another way than the run under study, to get a witness or a second opinion. */
import { isDeepStrictEqual } from 'node:util';
import type { RunSettings } from '../../run/perform-run.js';
import { solveOnce } from '../../run/solve-once.js';
import type { Model } from '../../gdp/model.js';
import type { SolverSpec } from '../../solvers/types.js';
import type { ModelFile } from './model-file.js';

export type Solved = Awaited<ReturnType<typeof solveOnce>>;

export interface SecondSolver {
  /** For a sentence: "SCIP without presolving, under bigm". */
  readonly name: string;
  readonly spec: SolverSpec;
  readonly reformulation: string;
}

export const PLAIN_SCIP: SolverSpec = { solver: 'scip', options: {} };
export const SCIP_WITHOUT_PRESOLVING: SolverSpec = { solver: 'scip', options: { 'presolving/maxrounds': 0 } };

const SPECS: readonly [name: string, spec: SolverSpec][] = [
  ['SCIP', PLAIN_SCIP],
  ['HiGHS', { solver: 'highs', options: {} }],
  ['SCIP without presolving', SCIP_WITHOUT_PRESOLVING],
];

/** In the order in which to try them. Unlike Big-M, `binary-mult` needs no bounds on the variables. */
export function secondSolvers(model: Model, run: RunSettings): SecondSolver[] {
  const isFlat = model.disjunctions.length + model.logic.length === 0;
  return (isFlat ? ['none'] : ['bigm', 'binary-mult'])
    .flatMap((reformulation) =>
      SPECS.map(([name, spec]) => ({
        name: isFlat ? name : `${name}, under ${reformulation},`,
        spec,
        reformulation,
      })),
    )
    .filter(
      ({ spec, reformulation }) => reformulation !== run.reformulation || !isDeepStrictEqual(spec, run.spec),
    );
}

export function solveWith(
  { spec, reformulation }: SecondSolver,
  file: ModelFile,
  { limits, tolerances }: RunSettings,
  signal: AbortSignal,
): Promise<Solved> {
  return solveOnce(file.source, { spec, reformulation, limits, tolerances }, signal);
}
