import type { Session } from './database.js';

/**
 * SQL for a short text that changes when any of these rows is added, changed or removed. `xmin` is the
 * transaction that last wrote a row, and a later transaction has a larger number.
 */
export const versionOfRows = (rows: string): string =>
  `(SELECT count(*) || ':' || coalesce(sum(xmin::text::bigint), 0) FROM ${rows})`;

const PLAN_TABLES = ['sweep_runs', 'sweep_instances', 'sweep_epsilons', 'sweep_entries'];

export interface PlanVersion {
  readonly checkTolerance: number;
  /** Changes with the sweep's runs, instances, labels and tolerances, but not when it is paused or resumed. */
  readonly version: string;
}

export async function readPlanVersion({ query }: Session, sweepId: number): Promise<PlanVersion> {
  const tables = PLAN_TABLES.map((table) => versionOfRows(`${table} WHERE sweep_id = $1`));
  const [found] = await query<PlanVersion>(
    `SELECT check_tolerance AS "checkTolerance",
       concat_ws(' ', md5((to_jsonb(s) - 'state' - 'started_at')::text), ${tables.join(', ')}) AS version
     FROM sweeps s WHERE id = $1`,
    [sweepId],
  );
  return found ?? { checkTolerance: 0, version: '' };
}

/** By instance name, a text that changes when a result on that instance is added, removed or checked again. */
export async function readResultVersions({ query }: Session, sweepId: number): Promise<Map<string, string>> {
  const rows = await query<{ name: string; version: string }>(
    `SELECT name,
       (SELECT concat_ws(':', count(*), sum(run_id), sum(x.check_version), i.check_version)
        FROM results x WHERE x.instance_id = s.instance_id) AS version
     FROM sweep_instances s JOIN instances i ON i.id = s.instance_id WHERE sweep_id = $1`,
    [sweepId],
  );
  return new Map(rows.map(({ name, version }) => [name, version]));
}
