import type { SolverSpec } from '../solvers/types.js';
import { runIdentity, shufflePosition, type RunFacts } from '../sweep/identity.js';
import { InputError } from '../support/errors.js';
import type { Database } from './database.js';
import { refreshStatistics } from './insert-rows.js';

type Query = Database['query'];

/** Field names are the tables' own, since the rows go in as JSON. */
export interface PlanInstance {
  readonly name: string;
  readonly instance_id: string;
  readonly family: string | null;
  readonly parameters: Readonly<Record<string, number | string>>;
  readonly known_optimum?: number;
  readonly known_best?: number;
  readonly known_bound?: number;
  readonly known_infeasible: boolean;
}

export interface PlanSolver {
  readonly name: string;
  readonly id: string;
  readonly spec: SolverSpec;
  readonly version: string | null;
  readonly commandFolder: string | null;
  readonly programHash: string | null;
  readonly pool: string;
  readonly licence: string;
  readonly seats: number | null;
}

export interface PlanRun extends RunFacts {
  readonly instanceName: string;
  readonly solverName: string;
}

/** Plans change one at a time, so that nothing is removed while another sweep is about to share it. */
export async function lockPlans(query: Query): Promise<void> {
  await query("SELECT pg_advisory_xact_lock(hashtext('hullsweep plans'))");
}

/** Creates the sweep or sets it running again, with no instance, solver or planned run as yet. Gives its id. */
export async function beginPlan(
  query: Query,
  name: string,
  source: string,
  checkTolerance: number,
): Promise<number> {
  await lockPlans(query);
  const [sweep] = await query<{ id: number }>(
    `INSERT INTO sweeps (name, state, source, check_tolerance) VALUES ($1, 'running', $2, $3)
     ON CONFLICT (name) DO UPDATE SET state = 'running', source = $2, check_tolerance = $3, started_at = now()
     WHERE sweeps.state <> 'imported' RETURNING id`,
    [name, source, checkTolerance],
  );
  if (!sweep)
    throw new InputError({
      place: 'name',
      cause: `"${name}" already names imported results; choose another name, or remove those`,
    });
  for (const table of ['sweep_instances', 'sweep_solvers', 'sweep_epsilons'])
    await query(`DELETE FROM ${table} WHERE sweep_id = $1`, [sweep.id]);
  await query(
    `CREATE TEMPORARY TABLE planned (
       identity text COLLATE "C", instance_name text, solver_name text, position float, instance_id text, reformulation text,
       reformulation_version int, epsilon float, solver_id text, mode text, seed int
     ) ON COMMIT DROP`,
  );
  return sweep.id;
}

export async function planInstances(
  query: Query,
  sweepId: number,
  instances: readonly PlanInstance[],
): Promise<void> {
  const rows = instances.map((instance) => ({ ...instance, sweep_id: sweepId }));
  await query(
    'INSERT INTO sweep_instances SELECT * FROM json_populate_recordset(null::sweep_instances, $1)',
    [JSON.stringify(rows)],
  );
}

export async function planSolvers(
  query: Query,
  sweepId: number,
  solvers: readonly PlanSolver[],
): Promise<void> {
  for (const { name, id, spec, version, commandFolder, programHash, pool, licence, seats } of solvers) {
    await query(
      `INSERT INTO solvers (id, spec, version, command_folder, program_hash) VALUES ($1, $2, $3, $4, $5)
       ON CONFLICT (id) DO UPDATE SET command_folder = $4, program_hash = $5`,
      [id, spec, version, commandFolder, programHash],
    );
    await query(
      'INSERT INTO sweep_solvers (sweep_id, name, solver_id, pool, licence, seats, lane) VALUES ($1, $2, $3, $4, $5, $6, $7)',
      [sweepId, name, id, pool, licence, seats, seats === null ? pool : `${pool}/${licence}`],
    );
  }
}

export async function planRuns(query: Query, sweepName: string, runs: readonly PlanRun[]): Promise<void> {
  const rows = runs.map((run) => {
    const identity = runIdentity(run);
    return {
      identity,
      instance_name: run.instanceName,
      solver_name: run.solverName,
      position: shufflePosition(sweepName, identity),
      instance_id: run.instanceId,
      reformulation: run.reformulation,
      reformulation_version: run.reformulationVersion,
      epsilon: run.epsilon,
      solver_id: run.solverId,
      mode: run.mode,
      seed: run.seed,
    };
  });
  await query('INSERT INTO planned SELECT * FROM json_populate_recordset(null::planned, $1)', [
    JSON.stringify(rows),
  ]);
}

/**
 * Makes the sweep's runs those that were planned. A run that it had keeps its measurement; a new one shares
 * the latest measurement of any sweep; one that is no longer planned leaves the sweep, but keeps its result.
 * Gives how many left.
 */
export async function commitPlan(
  query: Query,
  sweepId: number,
  { limits, tolerances }: Pick<RunFacts, 'limits' | 'tolerances'>,
): Promise<number> {
  await query('ANALYZE planned');
  await query(
    `INSERT INTO runs (identity, instance_id, reformulation, reformulation_version, epsilon, solver_id, mode, seed, time_limit, memory_limit, tolerances)
     SELECT DISTINCT ON (identity) identity, instance_id, reformulation, reformulation_version, epsilon, solver_id, mode, seed, $1::float, $2::float, $3::jsonb
     FROM planned p WHERE NOT EXISTS (SELECT FROM runs r WHERE r.identity = p.identity OFFSET 0)`,
    [limits.seconds, limits.memoryBytes, tolerances],
  );
  await query(
    `CREATE TEMPORARY TABLE had ON COMMIT DROP AS
     SELECT run_id, instance_name, solver_name, superseded, (SELECT identity FROM runs WHERE id = run_id)
     FROM sweep_runs WHERE sweep_id = ${sweepId};
     ANALYZE had`,
  );
  const same = '(h.identity, h.instance_name, h.solver_name) = (p.identity, p.instance_name, p.solver_name)';
  const [dropped] = await query<{ count: number }>(
    `WITH gone AS (
       DELETE FROM sweep_runs e USING had h
       WHERE (e.sweep_id, e.run_id, e.instance_name, e.solver_name) = ($1, h.run_id, h.instance_name, h.solver_name)
         AND NOT EXISTS (SELECT FROM planned p WHERE ${same})
       RETURNING e.superseded
     ) SELECT count(*)::int FROM gone WHERE NOT superseded`,
    [sweepId],
  );
  await query(
    `INSERT INTO sweep_runs (sweep_id, run_id, instance_name, solver_name, position)
     SELECT $1, (SELECT id FROM runs r WHERE r.identity = p.identity ORDER BY repetition DESC LIMIT 1), instance_name, solver_name, position
     FROM planned p WHERE NOT EXISTS (SELECT FROM had h WHERE ${same})`,
    [sweepId],
  );
  await query(
    'INSERT INTO sweep_epsilons SELECT DISTINCT $1::int, reformulation, epsilon FROM planned WHERE epsilon IS NOT NULL',
    [sweepId],
  );
  await refreshStatistics(query);
  return dropped?.count ?? 0;
}
