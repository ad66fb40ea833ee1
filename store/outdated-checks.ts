/** Finds what an earlier version of the check examined. Every command asks, so the queries repeat the partial indexes' terms. */
import { CHECK_VERSION } from '../gdp/check/version.js';
import type { Artifact } from './artifacts.js';
import type { Session } from './database.js';

const IS_OUTDATED = `coalesce(check_version, 0) < ${CHECK_VERSION}`;
const MODELS = `instances WHERE ${IS_OUTDATED} AND artifact IS NOT NULL`;
const POINTS = `results WHERE ${IS_OUTDATED} AND (violation IS NOT NULL OR check_note IS NOT NULL) AND artifacts <> '[]'`;

export async function hasOutdatedChecks({ query }: Session): Promise<boolean> {
  const rows = await query(`SELECT WHERE EXISTS (SELECT FROM ${MODELS}) OR EXISTS (SELECT FROM ${POINTS})`);
  return rows.length > 0;
}

/** The instances whose model, or one of whose points, is to be examined again. */
export function outdatedInstances({ query }: Session): Promise<{ id: string; artifact: Artifact | null }[]> {
  return query(
    `SELECT id, artifact FROM instances WHERE id IN (SELECT id FROM ${MODELS} UNION SELECT instance_id FROM ${POINTS})`,
  );
}

export interface OutdatedResult {
  readonly runId: number;
  readonly objective: number | null;
  readonly violation: number | null;
  readonly artifacts: readonly Artifact[];
}

export function outdatedResults({ query }: Session, instanceId: string): Promise<OutdatedResult[]> {
  return query(
    `SELECT run_id AS "runId", objective, violation, artifacts FROM ${POINTS} AND instance_id = $1`,
    [instanceId],
  );
}
