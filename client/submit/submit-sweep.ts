import { knownColumns, knownValuesFinder } from '../../gdp/solu.js';
import type { Services } from '../../infra/services.js';
import { instanceValues } from '../../solvers/index.js';
import { saveReformulations, type StoredReformulation } from '../../store/builds.js';
import type { Session } from '../../store/database.js';
import { updateFormerIdentities } from '../../store/former-identities.js';
import { chunked } from '../../store/insert-rows.js';
import { measureAgain } from '../../store/measure-again.js';
import { VERDICTS } from '../../store/verdict-names.js';
import {
  beginPlan,
  commitPlan,
  planEntries,
  planInstances,
  planMetrics,
  planRuns,
  planSolvers,
  type PlanRun,
  type PlanSolver,
} from '../../store/write-plan.js';
import { InputError } from '../../support/errors.js';
import type { PlannedInstance, SweepDefinition, SweepReformulation } from '../../sweep/definition.js';
import { foreseenFailures, planWarnings } from '../../sweep/foresee.js';
import { instancesWithRuns, plannedRuns } from '../../sweep/plan.js';
import { specForInstance } from '../../sweep/user-code/instance-spec.js';
import { reformulationId, USER_REFORMULATION_VERSION } from '../../sweep/user-code/spec.js';
import { changedCommands } from '../changed-programs.js';
import { fillLogMetrics } from './log-metrics.js';
import { resolveSolvers } from './resolve-solvers.js';
import { storeCode } from './store-code.js';
import { findDamagedModels, storeInstances, type Upload } from './store-instances.js';

export interface Submission {
  readonly sweepId: number;
  readonly warnings: readonly string[];
}

type Formulation = Pick<PlanRun, 'reformulation' | 'reformulationVersion' | 'reformulationName'>;

/** Writes the instances and their runs, a chunk at a time. */
async function planProduct(
  upload: Upload,
  sweepId: number,
  sweep: SweepDefinition,
  solvers: readonly PlanSolver[],
): Promise<void> {
  const { session } = upload;
  const { folder, limits, tolerances } = sweep;
  const solverIds = new Map(solvers.map(({ name, id }) => [name, id]));
  const takingFacts = new Set(
    sweep.solvers.filter(({ spec }) => instanceValues(spec, { name: '', parameters: {} })),
  );
  const findKnown = knownValuesFinder(sweep.references);
  const unsaved = new Map<string, StoredReformulation>();

  function formulationOf(reformulation: SweepReformulation, instance: PlannedInstance): Formulation {
    if ('builtIn' in reformulation) {
      const { name, version } = reformulation.builtIn;
      return { reformulation: name, reformulationVersion: version, reformulationName: null };
    }
    const spec = specForInstance(reformulation.spec, instance);
    const id = reformulationId(spec);
    unsaved.set(id, { id, spec, folder });
    return {
      reformulation: id,
      reformulationVersion: USER_REFORMULATION_VERSION,
      reformulationName: reformulation.name,
    };
  }

  function* runsOf(instances: readonly PlannedInstance[], ids: readonly string[]): Generator<PlanRun> {
    for (const [index, instance] of instances.entries()) {
      const formulations = new Map<SweepReformulation, Formulation>();
      for (const { reformulation, epsilon, solver, mode, seed } of plannedRuns(sweep, instance)) {
        const formulation = formulations.get(reformulation) ?? formulationOf(reformulation, instance);
        formulations.set(reformulation, formulation);
        yield {
          instanceName: instance.name,
          instanceId: ids[index] as string,
          solverName: solver.name,
          solverId: solverIds.get(solver.name) as string,
          ...formulation,
          epsilon,
          mode,
          seed,
          limits,
          tolerances,
          instanceFacts: takingFacts.has(solver)
            ? instanceValues(solver.spec, { name: instance.name, parameters: instance.values })
            : null,
        };
      }
    }
  }

  for (const instances of chunked(instancesWithRuns(sweep))) {
    const ids = await storeInstances(upload, instances);
    await planInstances(
      session.query,
      sweepId,
      instances.map((instance, index) => ({
        name: instance.name,
        instance_id: ids[index] as string,
        family: instance.familyName,
        parameters: instance.values,
        ...knownColumns(findKnown(instance.name)),
      })),
    );
    for (const runs of chunked(runsOf(instances, ids))) {
      await planRuns(session.query, sweep.name, runs);
      await saveReformulations(session, [...unsaved.values()]);
      unsaved.clear();
    }
  }
}

async function warningsOf(database: Session, sweepId: number, sweep: SweepDefinition): Promise<string[]> {
  const hasCommand = sweep.solvers.some(({ spec }) => spec.command);
  const changed = new Set(
    (hasCommand ? await changedCommands(database, sweepId) : []).map(({ name }) => name),
  );
  const entryNames = new Set(
    sweep.solvers.filter(({ name }) => changed.has(name)).map(({ entryName }) => entryName),
  );
  return [
    ...planWarnings(sweep),
    ...foreseenFailures(sweep).map((problem) => new InputError(problem).message),
    ...[...entryNames].map(
      (name) =>
        `the program of ${name} has changed, and its earlier results still count; to measure again, change its version or use --fresh`,
    ),
  ];
}

/** Writes the sweep's plan to Postgres in one transaction. No run starts until `wakeSweep`. */
export async function submitSweep(
  services: Services<'database' | 'artifacts'>,
  sweep: SweepDefinition,
  { fresh, signal }: { fresh?: boolean; signal?: AbortSignal } = {},
): Promise<Submission> {
  const { database, artifacts } = services;
  const solvers = await resolveSolvers(database, sweep);
  const warnings: string[] = [];
  const damaged = await findDamagedModels(database, artifacts);
  const unusedKeys: string[] = [];
  const sweepId = await database.transaction(async (session) => {
    const id = await beginPlan(session, sweep.name, sweep.source, sweep.tolerances.check);
    const upload = { session, artifacts, damaged, unusedKeys, signal };
    await planSolvers(session, id, solvers);
    await planEntries(session, id, 'solver', sweep.solvers);
    await planEntries(session, id, 'reformulation', sweep.reformulations);
    await planMetrics(session, id, sweep.logMetrics);
    await storeCode(upload, sweep.code);
    await planProduct(upload, id, sweep, solvers);
    await updateFormerIdentities(session, id);
    const dropped = await commitPlan(session.query, id, sweep);
    if (dropped > 0)
      warnings.push(
        `the sweep no longer has ${dropped} of its earlier runs; their results are kept, and return if the file plans them again`,
      );
    if (fresh) await measureAgain(session.query, id, VERDICTS);
    return id;
  });
  for (const key of unusedKeys) await artifacts.remove(key);
  warnings.push(...(await warningsOf(database, sweepId, sweep)));
  if (Object.keys(sweep.logMetrics).length > 0)
    warnings.push(...(await fillLogMetrics(services, sweepId, signal)));
  return { sweepId, warnings };
}
