import { instanceValues } from '../../solvers/index.js';
import type { StoredReformulation } from '../../store/plan/builds.js';
import type { PlanRun, PlanSolver } from '../../store/plan/write-plan.js';
import type { PlannedInstance, SweepDefinition, SweepReformulation } from '../../sweep/definition.js';
import { plannedRuns } from '../../sweep/plan.js';
import { trialOf } from '../../sweep/trial.js';
import { specForInstance } from '../../sweep/code/instance-spec.js';
import { reformulationId, USER_REFORMULATION_VERSION } from '../../user-code/spec.js';

type Formulation = Pick<PlanRun, 'reformulation' | 'reformulationVersion' | 'reformulationName'>;

/** The runs of these instances, whose ids are given in the same order. */
export type RunsOf = (instances: readonly PlannedInstance[], ids: readonly string[]) => Generator<PlanRun>;

/** Gives runs all that their identity needs. `onReformulation` receives each of the user's that they name. */
export function runPlanner(
  sweep: SweepDefinition,
  solvers: readonly PlanSolver[],
  onReformulation?: (reformulation: StoredReformulation) => void,
): RunsOf {
  const { folder, limits, tolerances } = sweep;
  const solverIds = new Map(solvers.map(({ name, id }) => [name, id]));
  const takingFacts = new Set(
    sweep.solvers.filter(({ spec }) => instanceValues(spec, { name: '', parameters: {} })),
  );

  function formulationOf(reformulation: SweepReformulation, instance: PlannedInstance): Formulation {
    if ('builtIn' in reformulation) {
      const { name, version } = reformulation.builtIn;
      return { reformulation: name, reformulationVersion: version, reformulationName: null };
    }
    const spec = specForInstance(reformulation.spec, instance);
    const id = reformulationId(spec);
    onReformulation?.({ id, spec, folder });
    return {
      reformulation: id,
      reformulationVersion: USER_REFORMULATION_VERSION,
      reformulationName: reformulation.name,
    };
  }

  return function* (instances, ids) {
    for (const [index, instance] of instances.entries()) {
      const formulations = new Map<SweepReformulation, Formulation>();
      for (const run of plannedRuns(sweep, instance)) {
        const { reformulation, epsilon, solver, mode } = run;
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
          ...trialOf(run),
          limits,
          tolerances,
          instanceFacts: takingFacts.has(solver)
            ? instanceValues(solver.spec, { name: instance.name, parameters: instance.values })
            : null,
        };
      }
    }
  };
}
