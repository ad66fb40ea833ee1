import { CHECK_VERSION } from '../gdp/check/version.js';
import { hullsweepVersion } from '../support/package-files.js';
import type { Session } from './database.js';

/**
 * SQL for a short text that changes when any of these rows is added, changed or removed. `xmin` is the
 * transaction that last wrote a row, and a later transaction has a larger number.
 */
export const versionOfRows = (rows: string): string =>
  `(SELECT count(*) || ':' || coalesce(sum(xmin::text::bigint), 0) FROM ${rows})`;

const PLAN_TABLES = ['sweep_runs', 'sweep_instances', 'sweep_epsilons', 'sweep_entries'];

/** Only the points that an older check examined can have their results changed, and an index counts those quickly. */
const AWAITING_CHECK = `(SELECT count(*) FROM results
  WHERE (violation IS NOT NULL OR check_note IS NOT NULL) AND artifacts <> '[]' AND coalesce(check_version, 0) < ${CHECK_VERSION})`;

/** The rules of the verdicts change only with a migration. */
const RULES = "(SELECT md5(string_agg(checksum, '' ORDER BY migration_name)) FROM _prisma_migrations)";

export interface PlanVersion {
  readonly checkTolerance: number;
  /**
   * Changes with the sweep's runs, instances, labels and tolerances, with the rules, and when stored points are
   * checked again. It stays when the sweep is paused or resumed.
   */
  readonly version: string;
}

export async function readPlanVersion({ query }: Session, sweepId: number): Promise<PlanVersion> {
  const tables = PLAN_TABLES.map((table) => versionOfRows(`${table} WHERE sweep_id = $1`));
  const [found] = await query<PlanVersion>(
    `SELECT check_tolerance AS "checkTolerance",
       concat_ws(' ', $2::text, ${RULES}, ${AWAITING_CHECK}, md5((to_jsonb(s) - 'state' - 'started_at')::text), ${tables.join(', ')}) AS version
     FROM sweeps s WHERE id = $1`,
    [sweepId, `${hullsweepVersion} ${CHECK_VERSION}`],
  );
  return found ?? { checkTolerance: 0, version: '' };
}

/** By instance name, a text that changes when a result on that instance is added or removed, or its model is examined again. */
export async function readResultVersions({ query }: Session, sweepId: number): Promise<Map<string, string>> {
  const rows = await query<{ name: string; version: string }>(
    `SELECT name,
       (SELECT concat_ws(':', count(*), sum(run_id), i.check_version)
        FROM results x WHERE x.instance_id = s.instance_id) AS version
     FROM sweep_instances s JOIN instances i ON i.id = s.instance_id WHERE sweep_id = $1`,
    [sweepId],
  );
  return new Map(rows.map(({ name, version }) => [name, version]));
}
