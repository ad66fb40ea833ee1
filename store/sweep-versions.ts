import { CHECK_VERSION } from '../gdp/check/version.js';
import { hullsweepVersion } from '../support/package-files.js';
import type { Session } from './database.js';

const ROWS_VERSION = "count(*) || ':' || coalesce(sum(xmin::text::bigint), 0)";

/**
 * SQL for a short text that changes when any of these rows is added, changed or removed. `xmin` is the
 * transaction that last wrote a row, and a later transaction has a larger number.
 */
export const versionOfRows = (rows: string): string => `(SELECT ${ROWS_VERSION} FROM ${rows})`;

const PLAN_TABLES = ['sweep_instances', 'sweep_epsilons', 'sweep_entries'];

/** Only the points that an older check examined can have their results changed, and an index counts those quickly. */
const AWAITING_CHECK = `(SELECT count(*) FROM results
  WHERE (violation IS NOT NULL OR check_note IS NOT NULL) AND artifacts <> '[]' AND coalesce(check_version, 0) < ${CHECK_VERSION})`;

/** The rules of the verdicts change only with a migration. */
const RULES = "(SELECT md5(string_agg(checksum, '' ORDER BY migration_name)) FROM _prisma_migrations)";

const RACE = '(SELECT md5(ROW(risk, within, drops)::text) FROM races WHERE sweep_id = $1)';

/** Raise it when analysis/run-groups.ts changes what a stored reading holds. */
const READING_FORMAT = 3;

export interface PlanVersion {
  readonly checkTolerance: number;
  /** Replaced ones too. */
  readonly runs: number;
  /**
   * Changes with the sweep's runs, instances, labels, tolerances and race, with the rules, and when stored points are
   * checked again. It stays when the sweep is paused or resumed.
   */
  readonly version: string;
}

export async function readPlanVersion({ query }: Session, sweepId: number): Promise<PlanVersion> {
  const tables = PLAN_TABLES.map((table) => versionOfRows(`${table} WHERE sweep_id = $1`));
  const [found] = await query<PlanVersion>(
    `SELECT check_tolerance AS "checkTolerance", e.runs,
       concat_ws(' ', $2::text, ${RULES}, ${AWAITING_CHECK}, md5((to_jsonb(s) - 'state' - 'started_at')::text),
         e.version, ${RACE}, ${tables.join(', ')}) AS version
     FROM sweeps s, (SELECT count(*)::int AS runs, ${ROWS_VERSION} AS version FROM sweep_runs WHERE sweep_id = $1) e
     WHERE id = $1`,
    [sweepId, `${hullsweepVersion} ${CHECK_VERSION} ${READING_FORMAT}`],
  );
  return found ?? { checkTolerance: 0, runs: 0, version: '' };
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

/** These columns of `instance_evidence` only name a run in a sentence, so they decide no verdict. */
const WITNESSES = '{point_run,near_run,claim_run,checked_floor_run,floor_run,reference_run}';

/**
 * By instance name, a hash of what is known of the instance. While that stays the same, so does the verdict on each
 * of its results. Call it within a transaction.
 */
export async function readEvidenceVersions(
  { query }: Session,
  sweepId: number,
  instances: readonly string[],
): Promise<Map<string, string>> {
  await query('SET LOCAL jit = off');
  const rows = await query<{ name: string; version: string }>(
    `SELECT name, md5((to_jsonb(ev) - '${WITNESSES}'::text[])::text) AS version
     FROM instance_evidence ev WHERE sweep_id = $1 AND name = ANY($2)`,
    [sweepId, instances],
  );
  return new Map(rows.map(({ name, version }) => [name, version]));
}

/** The runs of all sweeps that have a result on these instances. */
export async function readFinishedRunIds(
  { query }: Session,
  instanceIds: readonly string[],
): Promise<Set<number>> {
  const [row] = await query<{ ids: number[] | null }>(
    'SELECT to_json(array_agg(run_id)) AS ids FROM results WHERE instance_id = ANY($1)',
    [instanceIds],
  );
  return new Set(row?.ids);
}
