import type { Session } from '../store/database.js';
import { type EntryRow, readSweepEntries, readSweepInstances } from '../store/sweep-axes.js';
import { type Arm, groupBy, type Instance, settingsOf } from './arms.js';

type Entries = ReadonlyMap<string, EntryRow>;

/** What a sweep's runs are runs of. */
export interface Plan {
  readonly version: string;
  /** By their index. */
  readonly instances: readonly Instance[];
  readonly instancesByName: ReadonlyMap<string, Instance>;
  readonly solvers: Entries;
  readonly reformulations: Entries;
  /** Each seed that has been met, and its number from 0. */
  readonly seeds: Map<number, number>;
}

/** Entries that share a label get their names too, so that a reader can tell them apart. */
function entriesByName(rows: readonly EntryRow[]): Entries {
  const distinct = [...groupBy(rows, ({ label, name }) => label ?? name).values()].flatMap((same) =>
    same.map((row) => (same.length > 1 && row.label ? { ...row, label: `${row.label} (${row.name})` } : row)),
  );
  return new Map(distinct.map((row) => [row.name, row]));
}

export async function readPlan(session: Session, sweepId: number, version: string): Promise<Plan> {
  const instances = (await readSweepInstances(session, sweepId))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .map(({ name, id, hasModel, family, parameters }, index) => ({
      name,
      index,
      id,
      hasModel,
      family,
      parameters: settingsOf(parameters),
    }));
  const entries = await readSweepEntries(session, sweepId);
  return {
    version,
    instances,
    instancesByName: new Map(instances.map((instance) => [instance.name, instance])),
    solvers: entriesByName(entries.filter(({ axis }) => axis === 'solver')),
    reformulations: entriesByName(entries.filter(({ axis }) => axis === 'reformulation')),
    seeds: new Map(),
  };
}

/** An arm's labels, options and places in the sweep file. */
export function describeArm(
  { solver, reformulation, epsilon, mode }: Pick<Arm, 'solver' | 'reformulation' | 'epsilon' | 'mode'>,
  plan: Plan,
): Omit<Arm, 'runs'> {
  const [solverRow, reformulationRow] = [plan.solvers.get(solver), plan.reformulations.get(reformulation)];
  const solverOptions = settingsOf(solverRow?.options ?? {});
  const reformulationOptions = new Map(
    [...settingsOf(reformulationRow?.options ?? {})].map(([key, value]) => [
      solverOptions.has(key) ? `reformulation.${key}` : key,
      value,
    ]),
  );
  return {
    solver,
    reformulation,
    epsilon,
    solverLabel: solverRow?.label ?? undefined,
    reformulationLabel: reformulationRow?.label ?? undefined,
    mode,
    solverEntry: {
      name: solver,
      position: solverRow?.position ?? null,
      options: solverOptions,
      program: solverRow?.program ?? null,
    },
    reformulationEntry: {
      name: reformulation,
      position: reformulationRow?.position ?? null,
      options: reformulationOptions,
      program: null,
    },
    options: new Map([...solverOptions, ...reformulationOptions]),
  };
}
