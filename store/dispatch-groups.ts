import type { Database } from './database.js';
import type { SweepState } from './sweeps.js';

export interface LaneLoad {
  readonly state: SweepState;
  readonly pool: string;
  /** How many of the lane's runs could run at once: the pool's slots, or its seats if they are fewer. */
  readonly capacity: number;
  readonly poolIsFull: boolean;
  /** The mean time, building included, of the sweep's runs in the last minute. Null if they were fewer than eight. */
  readonly runSeconds: number | null;
  /** How many of them it finished in the last five seconds. */
  readonly justFinished: number;
  /** Since any run finished or this sweep was started. */
  readonly quietSeconds: number;
}

export async function listLanes(database: Database, sweepId: number): Promise<string[]> {
  const lanes = await database.prisma.sweepSolver.findMany({
    where: { sweepId },
    select: { lane: true },
    distinct: 'lane',
  });
  return lanes.map(({ lane }) => lane);
}

/** Undefined when the sweep or the lane is gone. */
export async function readLaneLoad(
  database: Database,
  sweepId: number,
  lane: string,
): Promise<LaneLoad | undefined> {
  const [load] = await database.query<LaneLoad>(
    `SELECT s.state, v.pool, least(p.slots, v.seats) AS capacity,
       (SELECT count(*) FROM attempts a JOIN live_workers w ON w.id = a.worker_id WHERE w.pool = v.pool) >= p.slots AS "poolIsFull",
       recent.*,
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
    [sweepId, lane],
  );
  return load;
}

/** The next runs of the shuffle that have neither a result nor a live attempt. */
export function readWaitingRuns(
  database: Database,
  sweepId: number,
  lane: string,
  after: number,
  most: number,
): Promise<{ id: number; position: number }[]> {
  return database.query(
    `SELECT run_id AS id, position FROM pending_runs p
     WHERE sweep_id = $1 AND lane = $2 AND position > $3 AND NOT EXISTS (SELECT FROM live_attempts a WHERE a.run_id = p.run_id)
     ORDER BY position LIMIT $4`,
    [sweepId, lane, after, most],
  );
}
