import { MODES } from '../solvers/types.js';
import type { Database, Session } from '../store/database.js';
import { MARKS, readRunColumns, type RunColumns } from '../store/run-columns.js';
import { inSnapshot } from '../store/snapshot.js';
import { type EntryRow, readSweepEntries, readSweepInstances } from '../store/sweep-axes.js';
import { readPlanVersion, readResultVersions } from '../store/sweep-versions.js';
import { type Arm, armKey, compareNames, groupBy, type Instance, type Run, settingsOf } from './arms.js';

/** A sweep's runs at one moment, with the versions that tell a later reading what has changed. */
export interface Reading {
  /** Every current run, pending ones too, by mode, solver, reformulation and ε. */
  readonly arms: readonly Arm[];
  readonly plan: Plan;
  /** By instance name, the version of its results in all sweeps. Those results decide its verdicts. */
  readonly results: ReadonlyMap<string, string>;
}

type Entries = ReadonlyMap<string, EntryRow>;

interface Plan {
  readonly version: string;
  readonly instances: ReadonlyMap<string, Instance>;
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

async function readPlan(session: Session, sweepId: number, version: string): Promise<Plan> {
  const rows = (await readSweepInstances(session, sweepId)).sort((a, b) => (a.name < b.name ? -1 : 1));
  const instances = rows.map(
    ({ name, id, hasModel, family, parameters }, index) =>
      [name, { name, index, id, hasModel, family, parameters: settingsOf(parameters) }] as const,
  );
  const entries = await readSweepEntries(session, sweepId);
  return {
    version,
    instances: new Map(instances),
    solvers: entriesByName(entries.filter(({ axis }) => axis === 'solver')),
    reformulations: entriesByName(entries.filter(({ axis }) => axis === 'reformulation')),
    seeds: new Map(),
  };
}

function runsOf(columns: RunColumns, { instances, seeds }: Plan): Run[] {
  const { verdict, seed, timeLimit, cpuModel, marks } = columns;
  if (!seeds.has(seed)) seeds.set(seed, seeds.size);
  const firstTrial = seeds.get(seed)! * instances.size;
  return columns.ids.map((id, row) => {
    const instance = instances.get(columns.instances[row]!)!;
    return {
      id,
      instance,
      seed,
      trial: firstTrial + instance.index,
      verdict,
      seconds: columns.seconds[row] ?? null,
      buildSeconds: columns.builds[row] ?? null,
      timeLimit,
      gap: columns.gaps[row] ?? null,
      hasReference: (marks & MARKS.hasReference) > 0,
      unchecked: (marks & MARKS.unchecked) > 0,
      unsound: (marks & MARKS.unsound) > 0,
      doubted: (marks & MARKS.doubted) > 0,
      starved: (marks & MARKS.starved) > 0,
      shared: (marks & MARKS.shared) > 0,
      cpuModel,
    };
  });
}

function armOf(columns: RunColumns, plan: Plan): Arm {
  const { solver, reformulation, epsilon, mode } = columns;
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
    runs: runsOf(columns, plan),
  };
}

const byName = (a: Arm, b: Arm): number =>
  MODES.indexOf(a.mode) - MODES.indexOf(b.mode) ||
  compareNames(a.solver, b.solver) ||
  compareNames(a.reformulation, b.reformulation) ||
  (b.epsilon ?? 0) - (a.epsilon ?? 0);

function joinArms(parts: readonly Arm[]): Arm[] {
  return [...groupBy(parts, (part) => part.mode + armKey(part)).values()]
    .map((same) => ({ ...same[0]!, runs: ([] as Run[]).concat(...same.map(({ runs }) => runs)) }))
    .sort(byName);
}

/** Given an earlier reading, it judges only the instances that have gained or lost a result since. */
export function readSweepRuns(database: Database, sweepId: number, earlier?: Reading): Promise<Reading> {
  return inSnapshot(database, async (snapshot) => {
    const { version, checkTolerance } = await readPlanVersion(snapshot, sweepId);
    const kept = earlier?.plan.version === version ? earlier : undefined;
    const plan = kept?.plan ?? (await readPlan(snapshot, sweepId, version));
    const results = await readResultVersions(snapshot, sweepId);
    const changed = [...results.keys()].filter((name) => kept?.results.get(name) !== results.get(name));
    if (kept && changed.length === 0) return kept;

    const stale = new Set(changed.map((name) => plan.instances.get(name)));
    const unchanged = (kept?.arms ?? []).map((arm) => ({
      ...arm,
      runs: arm.runs.filter(({ instance }) => !stale.has(instance)),
    }));
    const columns = await readRunColumns(snapshot, { id: sweepId, checkTolerance }, kept ? changed : null);
    return { arms: joinArms([...unchanged, ...columns.map((group) => armOf(group, plan))]), plan, results };
  });
}

export async function readArms(database: Database, sweepId: number): Promise<readonly Arm[]> {
  return (await readSweepRuns(database, sweepId)).arms;
}
