import { gridPoints } from './axes.js';
import type { PlannedInstance, PlannedRun, SweepDefinition, SweepInstances, Variant } from './definition.js';
import { plannedTrials } from './trial.js';

/** One of the combinations of each entry's grid. */
export const oneOfEachEntry = <T extends Variant>(variants: readonly T[]): T[] => [
  ...new Map(variants.map((variant) => [variant.entryIndex, variant])).values(),
];

export function* plannedInstances({ grids, files, built }: SweepInstances): Generator<PlannedInstance> {
  for (const grid of grids) {
    const { family } = grid;
    const { name: familyName, rowKinds } = family;
    for (const values of gridPoints(grid))
      yield {
        name: family.instanceName(values),
        familyName,
        values,
        rowKinds,
        hasDisjunctions: true,
        family,
      };
  }
  yield* files;
  yield* built;
}

/** ε multiplies only the runs whose formulation it changes. */
export function* plannedRuns(sweep: SweepDefinition, instance: PlannedInstance): Generator<PlannedRun> {
  const trials = plannedTrials(sweep);
  for (const reformulation of sweep.reformulations) {
    for (const epsilon of reformulation.usesEpsilon(instance.rowKinds) ? sweep.epsilons : [null]) {
      for (const solver of sweep.solvers) {
        for (const mode of sweep.modes) {
          for (const trial of trials) {
            const run = { reformulation, epsilon, solver, mode, ...trial };
            if (!sweep.exclusions.some((excludes) => excludes(instance, run))) yield run;
          }
        }
      }
    }
  }
}

export function* instancesWithRuns(sweep: SweepDefinition): Generator<PlannedInstance> {
  for (const instance of plannedInstances(sweep))
    if (!plannedRuns(sweep, instance).next().done) yield instance;
}

export interface PlanSummary {
  readonly name: string;
  readonly instances: number;
  readonly runs: number;
  /** If every run took its whole time limit. */
  readonly coreHours: number;
  readonly timeLimit: number;
  readonly arms: readonly { reformulation: string; epsilon: number | null; solver: string; runs: number }[];
}

export function summarizePlan(sweep: SweepDefinition): PlanSummary {
  const epsilons = [null, ...sweep.epsilons];
  const arms = sweep.solvers.flatMap(({ name: solver }) =>
    sweep.reformulations.flatMap(({ name: reformulation }) =>
      epsilons.map((epsilon) => ({ reformulation, epsilon, solver, runs: 0 })),
    ),
  );
  const places = new Map<unknown, number>(
    [sweep.solvers, sweep.reformulations].flatMap((axis) =>
      axis.map((item, index) => [item, index] as const),
    ),
  );
  let [instances, runs] = [0, 0];
  for (const instance of plannedInstances(sweep)) {
    const before = runs;
    for (const { solver, reformulation, epsilon } of plannedRuns(sweep, instance)) {
      const pair = (places.get(solver) ?? 0) * sweep.reformulations.length + (places.get(reformulation) ?? 0);
      const arm = arms[pair * epsilons.length + epsilons.indexOf(epsilon)];
      if (arm) arm.runs++;
      runs++;
    }
    if (runs > before) instances++;
  }
  const timeLimit = sweep.limits.seconds;
  return {
    name: sweep.name,
    instances,
    runs,
    coreHours: (runs * timeLimit) / 3600,
    timeLimit,
    arms: arms.filter((arm) => arm.runs > 0),
  };
}
