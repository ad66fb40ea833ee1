/**
 * A dispatch group is the part of a sweep that one workflow dispatches: the runs of a pool, or those of a solver
 * that has seats. Its column is called `lane`.
 */
import type { Database } from './database.js';
import type { SweepState } from './sweeps.js';

export interface GroupLoad {
  readonly state: SweepState;
  readonly pool: string;
  /** How many of the group's runs could run at once: the pool's slots, or its seats if they are fewer. */
  readonly capacity: number;
  readonly poolIsFull: boolean;
  /** The mean time, building included, of the sweep's runs in the last minute. Null if they were fewer than eight. */
  readonly runSeconds: number | null;
  /** How many of the sweep's runs finished in the last five seconds. */
  readonly justFinished: number;
  /** The time since any run finished or this sweep was started. */
  readonly quietSeconds: number;
  readonly hasFaults: boolean;
  readonly hasRace: boolean;
}

export interface WaitingRun {
  readonly id: number;
  /** Its place in the sweep's shuffle, in [0, 1). */
  readonly position: number;
}

/** Sweeps that are neither paused nor cancelled, finished ones included: all of them, or the one with this id. */
export const listRunningSweeps = (
  database: Database,
  id?: number,
): Promise<{ id: number; startedAt: Date }[]> =>
  database.prisma.sweep.findMany({ where: { id, state: 'running' }, select: { id: true, startedAt: true } });

export async function listDispatchGroups(database: Database, sweepId: number): Promise<string[]> {
  const groups = await database.prisma.sweepSolver.findMany({
    where: { sweepId },
    select: { dispatchGroup: true },
    distinct: 'dispatchGroup',
  });
  return groups.map(({ dispatchGroup }) => dispatchGroup);
}

/** Undefined when the sweep or the group is gone. */
export async function readGroupLoad(
  database: Database,
  sweepId: number,
  group: string,
): Promise<GroupLoad | undefined> {
  const [load] = await database.query<GroupLoad>(
    `SELECT s.state, v.pool, least(p.slots, v.seats) AS capacity,
       (SELECT count(*) FROM attempts a JOIN live_workers w ON w.id = a.worker_id WHERE w.pool = v.pool) >= p.slots AS "poolIsFull",
       recent.*, EXISTS (SELECT FROM faults WHERE sweep_id = $1) AS "hasFaults",
       EXISTS (SELECT FROM races WHERE sweep_id = $1) AS "hasRace",
       extract(epoch FROM now() - greatest(s.started_at, (SELECT max(finished_at) FROM results)))::float AS "quietSeconds"
     FROM sweeps s JOIN sweep_solvers v ON v.sweep_id = s.id,
       LATERAL (SELECT coalesce(sum(slots), 0)::int AS slots FROM live_workers w WHERE w.pool = v.pool) p,
       (
         SELECT CASE WHEN count(*) >= 8 THEN avg(coalesce(x.seconds, 0) + coalesce(x.build_seconds, 0)) END AS "runSeconds",
           count(*) FILTER (WHERE x.finished_at > now() - interval '5 seconds')::int AS "justFinished"
         FROM (SELECT * FROM results WHERE finished_at > now() - interval '1 minute' ORDER BY finished_at DESC LIMIT 2000) x,
           LATERAL (SELECT FROM sweep_runs e WHERE e.run_id = x.run_id AND e.sweep_id = $1 LIMIT 1) own
       ) recent
     WHERE s.id = $1 AND v.lane = $2
     LIMIT 1`,
    [sweepId, group],
  );
  return load;
}

const DELAYED = '(SELECT pool, scope, subject FROM blocking_faults WHERE sweep_id = $1 AND waits)';

/**
 * The four keys of the view `fault_subjects`. With `NOT IN`, Postgres reads the faults into a hash table once.
 * Planning this takes longer than the rest of the query, so it is added only for a sweep that has faults.
 */
const NOT_DELAYED = `
  AND (pool, 'host', '') NOT IN ${DELAYED} AND (pool, 'solver', licence) NOT IN ${DELAYED}
  AND (pool, 'run', run_id::text) NOT IN ${DELAYED}
  AND (pool, 'model', (SELECT instance_id FROM runs WHERE id = run_id)) NOT IN ${DELAYED}`;

export interface ShuffleRange {
  /** The positions past `after`, and short of `before`. */
  readonly after: number;
  readonly before?: number;
  readonly count: number;
  readonly hasFaults: boolean;
}

/** The next runs of the shuffle that have no result, no live attempt, and no fault that delays them. */
export function readWaitingRuns(
  database: Database,
  sweepId: number,
  group: string,
  { after, before = 1, count, hasFaults }: ShuffleRange,
): Promise<WaitingRun[]> {
  return database.query(
    `SELECT run_id AS id, position FROM pending_runs p
     WHERE sweep_id = $1 AND lane = $2 AND position > $3 AND position < $5 ${hasFaults ? NOT_DELAYED : ''}
       AND NOT EXISTS (SELECT FROM live_attempts a WHERE a.run_id = p.run_id)
     ORDER BY position LIMIT $4`,
    [sweepId, group, after, count, before],
  );
}

/** The position of the group's run that lies `count` runs behind this position, if there are as many. */
export async function positionBehind(
  database: Database,
  sweepId: number,
  group: string,
  { position, count }: { position: number; count: number },
): Promise<number | undefined> {
  const [run] = await database.query<{ position: number }>(
    `SELECT position FROM sweep_runs
     WHERE sweep_id = $1 AND position <= $3 AND NOT after_drop AND NOT superseded
       AND solver_name IN (SELECT name FROM sweep_solvers WHERE sweep_id = $1 AND lane = $2)
     ORDER BY position DESC OFFSET $4 LIMIT 1`,
    [sweepId, group, position, count],
  );
  return run?.position;
}
