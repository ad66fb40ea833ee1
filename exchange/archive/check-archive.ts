import { readInstance } from '../../gdp/instance.js';
import { runIdentity, solverIdentity } from '../../sweep/identity.js';
import { InputError, messageOf } from '../../support/errors.js';
import { readSweepName } from '../import/sweep-name.js';
import type { FileRecord, InstanceRecord, RunRecord, SweepRecord } from './format.js';
import { type Part, readArchive } from './read-archive.js';

const hasRepeats = (keys: readonly unknown[]): boolean =>
  new Set(keys.map((key) => JSON.stringify(key))).size < keys.length;

function sweepFault({ solvers, epsilons }: SweepRecord): string | undefined {
  if (hasRepeats(epsilons.map(({ reformulation, epsilon }) => [reformulation, epsilon])))
    return 'an ε is listed twice';
  const forged = Object.entries(solvers).find(
    ([id, { spec, version }]) => id !== solverIdentity(spec, version),
  );
  return forged && `the solver ${forged[0]} is not what its id says`;
}

function modelFault(
  { name, instance_id, sense }: InstanceRecord,
  file: FileRecord,
  content: Buffer,
): string | undefined {
  try {
    const model = readInstance(content, file.name);
    return model.hash === instance_id && model.sense === sense
      ? undefined
      : `the model of ${name} is not what its id says`;
  } catch (error) {
    return `the model of ${name} cannot be read: ${messageOf(error)}`;
  }
}

function runFault(
  run: RunRecord,
  sweep: SweepRecord,
  instanceIds: ReadonlyMap<string, string>,
): string | undefined {
  const { identity, instance_id: instanceId, solver_id: solverId, tolerances, places, result } = run;
  if (places.some(({ instance_name }) => instanceIds.get(instance_name) !== instanceId))
    return `the run ${identity} names the wrong instance`;
  if (hasRepeats(places.map((place) => [place.instance_name, place.solver_name])))
    return `the run ${identity} is listed twice`;
  if (sweep.measured_elsewhere)
    return solverId === null && result?.artifacts.length === 0
      ? undefined
      : `the run ${identity} was not measured elsewhere`;
  if (solverId === null || tolerances === null || !Object.hasOwn(sweep.solvers, solverId))
    return `the run ${identity} lacks its solver`;
  const limits = { seconds: run.time_limit, memoryBytes: run.memory_limit };
  const facts = {
    ...run,
    instanceId,
    solverId,
    tolerances,
    limits,
    reformulationVersion: run.reformulation_version,
  };
  return runIdentity(facts) === identity ? undefined : `the run ${identity} is not what its identity says`;
}

/**
 * The parts of an archive, each with its ids worked out again. Local sweeps find models, solvers and runs by
 * these ids, so a false one would make them solve another model or start another program.
 */
export async function* checkedParts(file: string): AsyncGenerator<Part> {
  const instanceIds = new Map<string, string>();
  const models = new Map<FileRecord | null, InstanceRecord>();
  let sweep: SweepRecord | undefined;
  let previous: RunRecord | undefined;
  function refuse(cause: string | undefined): void {
    if (cause) throw new InputError({ file, cause });
  }
  for await (const part of readArchive(file)) {
    if (part.kind === 'sweep') refuse(sweepFault((sweep = part.sweep)));
    else if (part.kind === 'file') {
      const instance = models.get(part.record);
      if (instance) refuse(modelFault(instance, part.record, part.content));
    } else if (part.kind === 'instances') {
      models.clear();
      for (const instance of part.records) {
        const { name, instance_id: id, model } = instance;
        if (instanceIds.has(name)) refuse(`two instances are named ${name}`);
        if (sweep?.measured_elsewhere !== (model === null))
          refuse(`${name} must ${model ? 'not ' : ''}have a model`);
        instanceIds.set(name, id);
        models.set(model, instance);
      }
    } else if (sweep) {
      for (const run of part.records) {
        const inOrder =
          !previous ||
          (previous.identity === run.identity
            ? previous.repetition > run.repetition
            : previous.identity < run.identity);
        refuse(inOrder ? runFault(run, sweep, instanceIds) : `the run ${run.identity} is out of order`);
        previous = run;
      }
    }
    yield part;
  }
}

export interface CheckedArchive {
  readonly file: string;
  readonly name: string;
  readonly sweep: SweepRecord;
}

/** Reads the whole archive and stores nothing, so that a bad one is refused before any service starts. */
export async function checkArchive(file: string, wantedName?: string): Promise<CheckedArchive> {
  let checked: CheckedArchive | undefined;
  for await (const part of checkedParts(file)) {
    if (part.kind !== 'sweep') continue;
    checked = { file, name: readSweepName(wantedName ?? part.sweep.name), sweep: part.sweep };
  }
  return checked as CheckedArchive;
}
