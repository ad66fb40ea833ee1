import type { RunSettings } from '../../activities/perform-run.js';
import { readInstance } from '../../gdp/instance.js';
import { findReformulation } from '../../gdp/reformulations/index.js';
import { adapterFor } from '../../solvers/index.js';
import { DEFAULT_TOLERANCES, type OptionValue } from '../../solvers/types.js';
import * as fields from '../../sweep/fields.js';
import { builtInSolver } from '../../sweep/solver-entry.js';
import { DEFAULT_TIME_LIMIT } from '../../sweep/sweep-schema.js';
import { InputError } from '../../support/errors.js';
import { readUserFile } from '../../support/text-file.js';
import { flagValue, keyValuePairs } from '../flags.js';
import { chooseFormulation } from '../formulation-flags.js';
import { say } from '../output.js';
import type { SolveOptions } from '../commands/solve.js';

export interface Job {
  readonly instance: string;
  readonly solver: string;
  readonly model: { readonly fileName: string; readonly bytes: Uint8Array };
  readonly settings: RunSettings;
}

function optionValue(text: string): OptionValue {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  return text.trim() !== '' && Number.isFinite(Number(text)) ? Number(text) : text;
}

export async function jobFromFlags(file: string, options: SolveOptions): Promise<Job> {
  const solver = flagValue('--solver', builtInSolver, options.solver ?? 'scip');
  const given = [...keyValuePairs('--option', options.option ?? [])];
  const spec = { solver, options: Object.fromEntries(given.map(([key, text]) => [key, optionValue(text)])) };
  const mode = flagValue('--mode', fields.mode, options.mode ?? 'solve');
  const limits = {
    seconds: flagValue('--time-limit', fields.duration, options.timeLimit ?? DEFAULT_TIME_LIMIT),
    memoryBytes: flagValue('--memory-limit', fields.memory.optional(), options.memoryLimit) ?? null,
  };
  const bytes = readUserFile(file);
  const instance = readInstance(bytes, file);
  const formulation = await chooseFormulation(instance, options);
  if (given.length > 0) {
    await adapterFor(spec).probe(spec, { install: true });
    const faults = await adapterFor(spec).checkOptions(spec);
    if (faults.length > 0)
      throw new InputError(faults.map(({ option, cause }) => ({ place: `--option ${option}`, cause })));
  }
  const settings = {
    ...formulation,
    spec,
    commandFolder: null,
    mode,
    seed: options.seed ?? 0,
    limits,
    tolerances: DEFAULT_TOLERANCES,
  };
  return { instance: instance.name, solver, model: { fileName: file, bytes }, settings };
}

export async function jobFromStore(runId: number): Promise<Job> {
  const [{ withExistingServices }, { readRun }] = await Promise.all([
    import('../../infra/services.js'),
    import('../../store/attempts.js'),
  ]);
  return withExistingServices(['database', 'artifacts'], async ({ database, artifacts }) => {
    const run = await readRun(database, runId);
    const entry = await database.prisma.sweepRun.findFirst({ where: { runId } });
    if (!run?.model || !entry)
      throw new InputError({ place: '--run', cause: `no sweep here has a run ${runId} with a stored model` });
    if (
      run.spec.command &&
      (await database.prisma.sweepSolver.count({ where: { solverId: run.solverId } })) === 0
    ) {
      throw new InputError({
        place: '--run',
        cause: `its command, ${JSON.stringify(run.spec.command)}, is in no sweep file that was run here, so it is not started`,
      });
    }
    if (findReformulation(run.reformulation)?.version !== run.reformulationVersion)
      say(
        `note: the run had version ${run.reformulationVersion} of ${run.reformulation}, which this hullsweep lacks`,
      );
    const model = { fileName: run.model.name, bytes: await artifacts.get(run.model) };
    return { instance: entry.instanceName, solver: entry.solverName, model, settings: run };
  });
}
