import type { Database } from './database.js';

/** The unfinished runs of a pool that share a licence and a time limit. Only those of running sweeps count. */
export interface RunGroup {
  readonly licence: string;
  readonly timeLimit: number;
  readonly waiting: number;
  readonly running: number;
  /** The licence's free seats, across all pools. Null when its seats are not limited. */
  readonly freeSeats: number | null;
}

function readRunGroups(database: Database, pool: string): Promise<RunGroup[]> {
  return database.query<RunGroup>(
    `SELECT g.*, (
         SELECT min(v.seats) FROM sweep_solvers v JOIN sweeps s ON s.id = v.sweep_id
         WHERE v.licence = g.licence AND v.seats IS NOT NULL AND s.state = 'running'
           AND EXISTS (SELECT FROM pending_runs p WHERE p.sweep_id = s.id AND p.solver_name = v.name)
       ) - (SELECT count(*)::int FROM live_attempts a WHERE a.licence = g.licence) AS "freeSeats"
     FROM (
       SELECT p.licence, r.time_limit AS "timeLimit", (count(*) - count(a.id))::int AS waiting, count(a.id)::int AS running
       FROM (
         SELECT DISTINCT run_id, licence FROM pending_runs JOIN sweeps s ON s.id = sweep_id WHERE pool = $1 AND s.state = 'running'
       ) p JOIN runs r ON r.id = p.run_id LEFT JOIN live_attempts a USING (run_id)
       GROUP BY 1, 2
     ) g`,
    [pool],
  );
}

async function hasPausedRuns(database: Database, pool: string): Promise<boolean> {
  const sql = `SELECT FROM pending_runs JOIN sweeps s ON s.id = sweep_id WHERE pool = $1 AND s.state = 'paused' LIMIT 1`;
  return (await database.query(sql, [pool])).length > 0;
}

export interface PoolWorker {
  readonly id: string;
  readonly host: string;
  /** Why it declines runs or gives them back. */
  readonly note: string | null;
  readonly holdsRun: boolean;
  /** It has held a run for two minutes, or its machine has recorded a result since it started. */
  readonly isProductive: boolean;
}

function readPoolWorkers(database: Database, pool: string): Promise<PoolWorker[]> {
  return database.query<PoolWorker>(
    `SELECT w.id, w.host, w.note, a.since IS NOT NULL AS "holdsRun",
       (x.latest > w.started_at OR a.since < now() - interval '2 minutes') IS TRUE AS "isProductive"
     FROM live_workers w
     CROSS JOIN LATERAL (SELECT min(started_at) AS since FROM attempts WHERE worker_id = w.id) a
     LEFT JOIN (
       SELECT host, max(finished_at) AS latest FROM results WHERE finished_at > now() - interval '10 minutes' GROUP BY host
     ) x ON x.host = w.host
     WHERE w.pool = $1`,
    [pool],
  );
}

/** What the batch allocator needs to know about a pool. */
export interface PoolState {
  readonly groups: readonly RunGroup[];
  readonly workers: readonly PoolWorker[];
  /** It is looked up only when no running sweep has runs in the pool. */
  readonly hasPausedRuns: boolean;
}

export async function readPoolState(database: Database, pool: string): Promise<PoolState> {
  const [groups, workers] = await Promise.all([
    readRunGroups(database, pool),
    readPoolWorkers(database, pool),
  ]);
  return { groups, workers, hasPausedRuns: groups.length === 0 && (await hasPausedRuns(database, pool)) };
}
