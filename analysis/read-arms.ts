import { MODES } from '../solvers/types.js';
import type { Database } from '../store/database.js';
import { type Arm, armKey, compareNames, groupBy, type Instance, nameOf, type Run } from './arms.js';
import { MARKS, readRunColumns, type RunColumns } from './run-columns.js';

/** A sweep's runs at one moment, and the versions that tell which of them may have been judged anew since. */
export interface Reading {
  /** Every current run, pending ones too, by mode, solver, reformulation and ε. */
  readonly arms: readonly Arm[];
  readonly plan: Plan;
  /** By instance name: a digest of its results in all sweeps, which are written once and decide its verdicts. */
  readonly results: ReadonlyMap<string, string>;
}

interface Plan {
  /** A digest of the sweep's own rows; `xmin` changes whenever a row is written. */
  readonly version: string;
  readonly instances: ReadonlyMap<string, readonly [instance: Instance, index: number]>;
  readonly seeds: Map<number, number>;
}

const SWEEP = `
  SELECT id, check_tolerance AS "checkTolerance", concat_ws(' ', check_tolerance, ${[
    'sweep_runs',
    'sweep_instances',
    'sweep_epsilons',
  ]
    .map(
      (table) =>
        `(SELECT count(*) || ':' || coalesce(sum(hashxid(xmin)), 0) FROM ${table} WHERE sweep_id = $1)`,
    )
    .join(', ')}) AS version
  FROM sweeps WHERE id = $1`;

const RESULT_DIGESTS = `
  SELECT name, (SELECT concat(count(*), ':', sum(run_id)) FROM results x WHERE x.instance_id = s.instance_id) AS digest
  FROM sweep_instances s WHERE sweep_id = $1`;

const INSTANCES = `
  SELECT s.name, s.instance_id AS id, i.artifact IS NOT NULL AS "hasModel", s.family, s.parameters
  FROM sweep_instances s JOIN instances i ON i.id = s.instance_id WHERE s.sweep_id = $1`;

async function readPlan(query: Database['query'], sweepId: number, version: string): Promise<Plan> {
  type Row = Omit<Instance, 'parameters'> & { parameters: Record<string, number | string> };
  const instances = (await query<Row>(INSTANCES, [sweepId])).map((row, index) => {
    const parameters = new Map(Object.entries(row.parameters).map(([key, value]) => [key, String(value)]));
    return [row.name, [{ ...row, parameters }, index]] as const;
  });
  return { version, instances: new Map(instances), seeds: new Map() };
}

function runsOf(columns: RunColumns, { instances, seeds }: Plan): Run[] {
  const { verdict, seed, timeLimit, cpuModel, marks } = columns;
  if (!seeds.has(seed)) seeds.set(seed, seeds.size);
  const firstTrial = seeds.get(seed)! * instances.size;
  return columns.ids.map((id, row) => {
    const entry = instances.get(columns.instances[row]!)!;
    return {
      id,
      instance: entry[0],
      seed,
      trial: firstTrial + entry[1],
      verdict,
      seconds: columns.seconds[row] ?? null,
      buildSeconds: columns.builds[row] ?? null,
      timeLimit,
      gap: columns.gaps[row] ?? null,
      hasReference: (marks & MARKS.hasReference) > 0,
      unchecked: (marks & MARKS.unchecked) > 0,
      unsound: (marks & MARKS.unsound) > 0,
      doubted: (marks & MARKS.doubted) > 0,
      shared: (marks & MARKS.shared) > 0,
      cpuModel,
    };
  });
}

const compareArms = (a: Arm, b: Arm): number =>
  MODES.indexOf(a.mode) - MODES.indexOf(b.mode) ||
  compareNames(a.solver, b.solver) ||
  compareNames(a.reformulation, b.reformulation) ||
  (b.epsilon ?? 0) - (a.epsilon ?? 0);

function joinArms(parts: readonly Arm[]): Arm[] {
  return [...groupBy(parts, (part) => part.mode + armKey(part)).values()]
    .map((same) => ({ ...same[0]!, runs: ([] as Run[]).concat(...same.map(({ runs }) => runs)) }))
    .sort(compareArms);
}

/** Given an earlier reading, it asks the verdict view only about the instances that have gained or lost a result. */
export function readSweepRuns(database: Database, sweepId: number, earlier?: Reading): Promise<Reading> {
  return database.transaction(async ({ query }) => {
    // One snapshot, so that the digests describe exactly the rows that are read.
    await query('SET TRANSACTION ISOLATION LEVEL REPEATABLE READ');
    const [sweep = { id: sweepId, checkTolerance: 0, version: '' }] = await query<{
      id: number;
      checkTolerance: number;
      version: string;
    }>(SWEEP, [sweepId]);
    const kept = earlier?.plan.version === sweep.version ? earlier : undefined;
    const plan = kept?.plan ?? (await readPlan(query, sweepId, sweep.version));
    const digests = await query<{ name: string; digest: string }>(RESULT_DIGESTS, [sweepId]);
    const results = new Map(digests.map(({ name, digest }) => [name, digest]));
    const changed = [...results.keys()].filter((name) => kept?.results.get(name) !== results.get(name));
    if (kept && changed.length === 0) return kept;

    const stale = new Set(changed.map((name) => plan.instances.get(name)?.[0]));
    const unchanged = (kept?.arms ?? []).map((arm) => ({
      ...arm,
      runs: arm.runs.filter(({ instance }) => !stale.has(instance)),
    }));
    const columns = await readRunColumns(query, sweep, kept ? changed : null);
    const fresh = columns.map((group) => ({ ...nameOf(group), mode: group.mode, runs: runsOf(group, plan) }));
    return { arms: joinArms([...unchanged, ...fresh]), plan, results };
  });
}

export async function readArms(database: Database, sweepId: number): Promise<readonly Arm[]> {
  return (await readSweepRuns(database, sweepId)).arms;
}
