import { EnvironmentError, InputError, messageOf } from '../support/errors.js';
import type { Artifact, ArtifactStore } from './artifacts.js';
import { BORROWED_REFERENCES } from './borrowed-references.js';
import type { Database } from './database.js';
import type { Sweep } from './sweeps.js';
import { chunked } from './insert-rows.js';
import { lockPlans } from './write-plan.js';

type Query = Database['query'];

export interface Store {
  readonly database: Database;
  readonly artifacts: ArtifactStore;
}

export interface Removed {
  readonly runs: number;
  /** Its runs that stay, because another sweep plans them or is judged by their points. */
  readonly sharedRuns: number;
  readonly files: number;
}

/** Enough to hide the delay of a distant S3 server. */
const REQUESTS_AT_ONCE = 16;

async function refuseIfRunning(query: Query, { id, name }: Sweep): Promise<void> {
  const [sweep] = await query<{ running: boolean }>(
    `SELECT state = 'running' AND EXISTS (SELECT FROM pending_runs WHERE sweep_id = $1) AS running
     FROM sweeps WHERE id = $1 FOR UPDATE`,
    [id],
  );
  if (!sweep) throw new InputError({ cause: `the sweep ${JSON.stringify(name)} has just been removed` });
  if (sweep.running)
    throw new InputError({ cause: `the sweep ${JSON.stringify(name)} is running; cancel it first` });
}

async function deleteRuns(query: Query, { name }: Sweep, candidates: number[]): Promise<number[]> {
  // The lock is the one that a worker's claim takes, so no attempt can begin after the look for one.
  const unused = await query<{ id: number }>(
    'SELECT id FROM runs r WHERE id = ANY($1) AND NOT EXISTS (SELECT FROM sweep_runs WHERE run_id = r.id) FOR UPDATE',
    [candidates],
  );
  const ids = unused.map(({ id }) => id);
  if ((await query('SELECT FROM held_attempts WHERE run_id = ANY($1) LIMIT 1', [ids])).length > 0) {
    throw new InputError({
      cause: `workers are still solving runs of ${JSON.stringify(name)}; cancel it, and try again when they have stopped`,
    });
  }
  await query('DELETE FROM runs WHERE id = ANY($1)', [ids]);
  return ids;
}

async function deleteRows(
  query: Query,
  sweep: Sweep,
): Promise<{ runs: number[]; sharedRuns: number; models: string[] }> {
  await lockPlans(query);
  await refuseIfRunning(query, sweep);
  // Without a checked point that another sweep is judged by, its wrong answers would pass for right.
  await query(
    `INSERT INTO sweep_runs (sweep_id, run_id, instance_name, solver_name, superseded)
     SELECT sweep_id, run_id, instance_name, solver_name, superseded FROM (${BORROWED_REFERENCES}) b
     WHERE checked AND run_id IN (SELECT run_id FROM sweep_runs WHERE sweep_id = $1)`,
    [sweep.id],
  );
  const column = async <T>(sql: string, value: unknown): Promise<T[]> =>
    (await query<{ value: T }>(sql, [value])).map((row) => row.value);
  const own = await column<number>(
    'SELECT DISTINCT run_id AS value FROM sweep_runs WHERE sweep_id = $1',
    sweep.id,
  );
  const instances = await column<string>(
    'SELECT instance_id AS value FROM sweep_instances GROUP BY 1 HAVING bool_and(sweep_id = $1)',
    sweep.id,
  );
  // Runs that an edit of the sweep file dropped go with their instance.
  const dropped = await column<number>('SELECT id AS value FROM runs WHERE instance_id = ANY($1)', instances);
  await query('DELETE FROM sweeps WHERE id = $1', [sweep.id]);
  const runs = await deleteRuns(query, sweep, [...own, ...dropped]);
  const models = await column<Artifact | null>(
    'DELETE FROM instances i WHERE id = ANY($1) AND NOT EXISTS (SELECT FROM runs WHERE instance_id = i.id) RETURNING artifact AS value',
    instances,
  );
  await query(
    'DELETE FROM solvers WHERE id NOT IN (SELECT solver_id FROM sweep_solvers UNION SELECT solver_id FROM runs WHERE solver_id IS NOT NULL)',
  );
  const deleted = new Set(runs);
  return {
    runs,
    sharedRuns: own.filter((id) => !deleted.has(id)).length,
    models: models.flatMap((model) => model?.key ?? []),
  };
}

export async function removeKeys(artifacts: ArtifactStore, keys: readonly string[]): Promise<void> {
  for (const batch of chunked(keys, REQUESTS_AT_ONCE))
    await Promise.all(batch.map((key) => artifacts.remove(key)));
}

/** Rows first and files last, so that a failure leaves files without a row, never a row without its files. */
export async function removeSweep({ database, artifacts }: Store, sweep: Sweep): Promise<Removed> {
  const { runs, sharedRuns, models } = await database.transaction(({ query }) => deleteRows(query, sweep));
  let files = models.length;
  try {
    await removeKeys(artifacts, models);
    // A listing also finds the files of attempts that were lost. Results measured elsewhere have none.
    for (const batch of chunked(sweep.state === 'imported' ? [] : runs, REQUESTS_AT_ONCE)) {
      const keys = (await Promise.all(batch.map((id) => artifacts.list(`runs/${id}`)))).flat();
      await removeKeys(artifacts, keys);
      files += keys.length;
    }
  } catch (error) {
    throw new EnvironmentError(
      `the sweep is removed, but some of its files are still in the S3 store: ${messageOf(error)}`,
    );
  }
  return { runs: runs.length, sharedRuns, files };
}
