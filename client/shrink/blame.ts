/** Tells a solver's defect from a reformulation's, by holding the witness or the solver's point against the solver's file. */
import type { RunSettings } from '../../run/perform-run.js';
import { solveOnce } from '../../run/solve-once.js';
import { examinePoint } from '../../gdp/check.js';
import { readInstance } from '../../gdp/instance.js';
import { modelEvidence } from '../../gdp/model-evidence.js';
import type { Model } from '../../gdp/model.js';
import { InputError, UnsupportedError } from '../../support/errors.js';
import { findDefect } from './defect.js';
import { flatFile, fromFile, inFile, type Point } from './model-file.js';
import { PLAIN_SCIP, SCIP_WITHOUT_PRESOLVING, type Solved } from './second-solver.js';
import type { WrongCase } from './trials.js';

export interface Blame {
  /** `solver`: the answer is wrong for the very file that it was given. `reformulation`: that file is not the model. */
  readonly on: 'solver' | 'reformulation' | 'unknown';
  /** The witness with the reformulation's own variables, by the names in the solver's file. */
  readonly completed: { readonly point: Point; readonly objective: number } | null;
}

export const UNKNOWN_BLAME: Blame = { on: 'unknown', completed: null };

const LIMITS = { seconds: 20, memoryBytes: null };

/** The witness may miss a row by a solver's tolerance, so each of its values may move this far. */
const WITNESS_PLAY = 1e-6;

/** The program in the solver's file, with that file's names. Null for a format that hullsweep does not read. */
function programOf({ files: [file], columns }: Solved): Model | null {
  if (!file || !columns) return null;
  try {
    const { model } = readInstance(Buffer.from(file.content), file.name);
    if (!model || !file.name.endsWith('.nl')) return model;
    return {
      ...model,
      variables: model.variables.map((variable, i) => ({ ...variable, name: columns[i]!.name })),
    };
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

function pinned(program: Model, values: Point, relativePlay: number): Model {
  const variables = program.variables.map((variable) => {
    const value = values.get(variable.name);
    if (value === undefined) return variable;
    const isContinuous = variable.type === 'continuous';
    const centre = Math.min(
      Math.max(isContinuous ? value : Math.round(value), variable.lower),
      variable.upper,
    );
    const play = isContinuous ? relativePlay * Math.max(1, Math.abs(value)) : 0;
    return {
      ...variable,
      lower: Math.max(variable.lower, centre - play),
      upper: Math.min(variable.upper, centre + play),
    };
  });
  return { ...program, variables };
}

/** Solves for the variables that the reformulation added. `infeasible` when every try says that there are no such values. */
async function complete(
  program: Model,
  values: Point,
  run: RunSettings,
  signal: AbortSignal,
): Promise<Point | 'infeasible' | null> {
  // A point found under a tight tolerance passes any solver's own check with room to spare.
  const tries = [
    { spec: PLAIN_SCIP, feasibility: 1e-8, play: 0 },
    { spec: PLAIN_SCIP, feasibility: 1e-8, play: WITNESS_PLAY },
    { spec: PLAIN_SCIP, feasibility: run.tolerances.feasibility, play: WITNESS_PLAY },
    { spec: SCIP_WITHOUT_PRESOLVING, feasibility: run.tolerances.feasibility, play: WITNESS_PLAY },
  ];
  let infeasible = true;
  for (const { spec, feasibility, play } of tries) {
    const file = flatFile(pinned(program, values, play), 'nl');
    const settings = {
      spec,
      reformulation: 'none',
      limits: LIMITS,
      tolerances: { ...run.tolerances, feasibility },
    };
    const { values: point, measurement } = await solveOnce(file.source, settings, signal);
    if (point && (measurement.violation ?? Infinity) <= run.tolerances.check) return fromFile(file, point);
    infeasible &&= measurement.status === 'infeasible';
  }
  return infeasible ? 'infeasible' : null;
}

export async function blame(found: WrongCase, run: RunSettings, signal: AbortSignal): Promise<Blame> {
  const { file, solved, defect, witness } = found;
  const program = programOf(solved);
  if (!program) return UNKNOWN_BLAME;
  if (defect.verdict === 'invalid-solution' && solved.solverValues) {
    const { violation } = examinePoint(program, solved.solverValues, solved.measurement.objective);
    // Within a tolerance that is looser than the check, the solver has done as it was told.
    return { on: violation > run.tolerances.check ? 'solver' : 'reformulation', completed: null };
  }
  if (defect.shownBy !== 'witness' || !witness) {
    const { objectiveLower, objectiveUpper } = modelEvidence(program);
    const own = modelEvidence(file.instance.model);
    const sameRange = objectiveLower === own.objectiveLower && objectiveUpper === own.objectiveUpper;
    return defect.shownBy === 'model' && sameRange ? { on: 'solver', completed: null } : UNKNOWN_BLAME;
  }

  const original = inFile(file, witness.point);
  const values = new Map(
    (solved.columns ?? []).flatMap(({ name, original: own }) =>
      own !== null && original.has(own) ? [[name, original.get(own)!] as const] : [],
    ),
  );
  const isWhole = program.variables.every(({ name }) => values.has(name));
  const point = isWhole
    ? values
    : await complete(program, values, run, signal).catch((error: unknown) => {
        if (error instanceof UnsupportedError) return null;
        throw error;
      });
  if (point === null) return UNKNOWN_BLAME;
  if (point === 'infeasible') return { on: 'reformulation', completed: null };
  const { violation, objective } = examinePoint(program, point, null);
  if (violation > run.tolerances.check || objective === null) return { on: 'reformulation', completed: null };
  const stillWrong = findDefect(program, solved, run, { point, objective });
  return { on: stillWrong ? 'solver' : 'reformulation', completed: { point, objective } };
}
