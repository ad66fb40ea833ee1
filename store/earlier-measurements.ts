/** What is already known of planned runs, under their own limits and under others. */
import type { Limits } from '../solvers/types.js';
import type { Failure } from '../sweep/changed-causes.js';
import { formerRunIdentity, HASHED_CHECK, runIdentity, type RunFacts } from '../sweep/identity.js';
import type { Measured } from '../sweep/reuse.js';
import type { Session } from './database.js';
import { FAILURE_COLUMNS } from './failures.js';

/** Limits under which runs are stored, with the `tolerances.check` that release 0.1.0 hashed into their identity. */
export interface StoredLimits extends Limits {
  readonly check: number;
}

export const sameLimits = (a: Limits, b: Limits): boolean =>
  a.seconds === b.seconds && a.memoryBytes === b.memoryBytes;

export function listStoredLimits(
  { query }: Session,
  instanceIds: readonly string[],
  solverIds: readonly string[],
): Promise<StoredLimits[]> {
  return query<StoredLimits>(
    `SELECT DISTINCT time_limit AS seconds, memory_limit AS "memoryBytes", (tolerances ->> 'check')::float AS check
     FROM runs WHERE instance_id = ANY($1) AND solver_id = ANY($2)`,
    [instanceIds, solverIds],
  );
}

/** A limit is part of a run's identity, so the same run under other limits is found by hashing it with each. */
function identitiesUnder(run: RunFacts, stored: readonly StoredLimits[]): string[] {
  const identities = stored.flatMap(({ check, ...limits }) => {
    const same = { ...run, limits, tolerances: { ...run.tolerances, check } };
    return check === HASHED_CHECK ? runIdentity(same) : [runIdentity(same), formerRunIdentity(same)];
  });
  return [...new Set(identities)];
}

/** For each run, its latest repetition under each of these limits, where that has a result. */
export async function readMeasurements(
  { query }: Session,
  runs: readonly RunFacts[],
  stored: readonly StoredLimits[],
): Promise<(Measured & Failure)[][]> {
  if (stored.length === 0) return runs.map(() => []);
  const identities = runs.map((run) => identitiesUnder(run, stored));
  const rows = await query<Measured & Failure & { identity: string }>(
    `SELECT r.identity, r.id AS "runId", ${FAILURE_COLUMNS}, x.seconds, x.build_seconds AS "buildSeconds",
       extract(epoch FROM x.finished_at)::float AS "finishedAt"
     FROM unnest($1::text[]) wanted (identity)
     CROSS JOIN LATERAL (SELECT * FROM runs WHERE identity = wanted.identity ORDER BY repetition DESC LIMIT 1) r
     JOIN results x ON x.run_id = r.id`,
    [identities.flat()],
  );
  const byIdentity = new Map(rows.map((row) => [row.identity, row]));
  return identities.map((own) => own.flatMap((identity) => byIdentity.get(identity) ?? []));
}

/** How a stored sweep holds a planned run. */
export interface HeldPlace {
  readonly isDone: boolean;
  /** Its result was measured under other limits. */
  readonly isReused: boolean;
  /** `retry` or `--fresh` has asked for a new measurement. */
  readonly isRepeated: boolean;
  readonly afterDrop: boolean;
}

export const placeKey = (identity: string, instanceName: string, solverName: string): string =>
  JSON.stringify([identity, instanceName, solverName]);

/** By `placeKey`, the runs that the sweep of this name has on these instances. */
export async function readHeldPlaces(
  { query }: Session,
  sweepName: string,
  instanceIds: readonly string[],
): Promise<Map<string, HeldPlace>> {
  const rows = await query<HeldPlace & { identity: string; instance: string; solver: string }>(
    `SELECT coalesce(e.planned_identity, r.identity) AS identity, e.instance_name AS instance, e.solver_name AS solver,
       bool_or(NOT e.superseded AND x.run_id IS NOT NULL) AS "isDone",
       bool_or(NOT e.superseded AND e.planned_identity IS NOT NULL) AS "isReused",
       bool_or(e.superseded) AS "isRepeated", bool_or(e.after_drop) AS "afterDrop"
     FROM runs r JOIN sweep_runs e ON e.run_id = r.id LEFT JOIN results x ON x.run_id = r.id
     WHERE r.instance_id = ANY($2) AND e.sweep_id = (SELECT id FROM sweeps WHERE name = $1)
     GROUP BY 1, 2, 3`,
    [sweepName, instanceIds],
  );
  return new Map(rows.map((row) => [placeKey(row.identity, row.instance, row.solver), row]));
}
