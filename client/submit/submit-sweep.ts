import { chunked } from '../../store/insert-rows.js';
import { measureAgain } from '../../store/measure-again.js';
import { VERDICTS } from '../../store/verdict-names.js';
import {
  beginPlan,
  commitPlan,
  planInstances,
  planRuns,
  planSolvers,
  type PlanInstance,
  type PlanRun,
} from '../../store/write-plan.js';
import type { PlannedInstance, SweepDefinition } from '../../sweep/definition.js';
import { plannedInstances, plannedRuns } from '../../sweep/plan.js';
import type { Services } from '../../infra/services.js';
import { resolveSolvers } from './resolve-solvers.js';
import { storeInstances } from './store-instances.js';

export interface Submission {
  readonly sweepId: number;
  readonly warnings: readonly string[];
}

function describeInstance(sweep: SweepDefinition, instance: PlannedInstance, id: string): PlanInstance {
  const known = sweep.references.get(instance.name);
  return {
    name: instance.name,
    instance_id: id,
    family: 'family' in instance ? instance.family.name : null,
    parameters: 'family' in instance ? instance.values : {},
    known_optimum: known?.optimum,
    known_best: known?.best,
    known_bound: known?.bestDual,
    known_infeasible: known?.infeasible ?? false,
  };
}

function* instancesWithRuns(sweep: SweepDefinition): Generator<PlannedInstance> {
  for (const instance of plannedInstances(sweep))
    if (!plannedRuns(sweep, instance).next().done) yield instance;
}

/** Writes the sweep's plan to Postgres in one transaction, a chunk at a time. Nothing is dealt until `wakeSweep`. */
export async function submitSweep(
  { database, artifacts }: Services<'database' | 'artifacts'>,
  sweep: SweepDefinition,
  { fresh, signal }: { fresh?: boolean; signal?: AbortSignal } = {},
): Promise<Submission> {
  const { solvers, warnings } = await resolveSolvers(database, sweep);
  const solverIds = new Map(solvers.map(({ name, id }) => [name, id]));
  const { limits, tolerances } = sweep;

  function* runsOf(instances: readonly PlannedInstance[], ids: readonly string[]): Generator<PlanRun> {
    for (const [index, instance] of instances.entries()) {
      for (const { reformulation, epsilon, solver, mode, seed } of plannedRuns(sweep, instance)) {
        yield {
          instanceName: instance.name,
          instanceId: ids[index] as string,
          solverName: solver.name,
          solverId: solverIds.get(solver.name) as string,
          reformulation: reformulation.name,
          reformulationVersion: reformulation.version,
          epsilon,
          mode,
          seed,
          limits,
          tolerances,
        };
      }
    }
  }

  return database.transaction(async ({ query }) => {
    const sweepId = await beginPlan(query, sweep.name, sweep.source, tolerances.check);
    await planSolvers(query, sweepId, solvers);
    let hasKnownValue = false;
    for (const instances of chunked(instancesWithRuns(sweep))) {
      const ids = await storeInstances(query, artifacts, instances, signal);
      await planInstances(
        query,
        sweepId,
        instances.map((instance, index) => describeInstance(sweep, instance, ids[index] as string)),
      );
      for (const runs of chunked(runsOf(instances, ids))) await planRuns(query, sweep.name, runs);
      hasKnownValue ||= instances.some(({ name }) => sweep.references.has(name));
    }
    if (sweep.references.size > 0 && !hasKnownValue)
      warnings.push('the references file names no instance of this sweep');
    const dropped = await commitPlan(query, sweepId, sweep);
    if (dropped > 0)
      warnings.push(
        `the sweep no longer has ${dropped} of its earlier runs; their results are kept, and return if the file plans them again`,
      );
    if (fresh) await measureAgain(query, sweepId, VERDICTS);
    return { sweepId, warnings };
  });
}
