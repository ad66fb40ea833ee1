/** What the patterns under a sweep's `metrics` have found in its runs' logs. */
import type { LogValues } from '../sweep/log-patterns.js';
import type { Artifact } from './artifacts.js';
import type { Session } from './database.js';

export async function saveLogMetrics(
  { prisma }: Session,
  runId: number,
  found: LogValues | undefined,
): Promise<void> {
  const data = [...(found ?? [])].map(([pattern, value]) => ({ runId, pattern, value }));
  if (data.length > 0) await prisma.logMetric.createMany({ data, skipDuplicates: true });
}

export interface UnsearchedLog {
  readonly runId: number;
  readonly artifacts: readonly Artifact[];
  readonly patterns: readonly string[];
}

/** The sweep's next finished runs after `afterRunId` whose logs some of its patterns have not searched. */
export function listUnsearchedLogs(
  { query }: Session,
  sweepId: number,
  afterRunId: number,
  limit: number,
): Promise<UnsearchedLog[]> {
  return query<UnsearchedLog>(
    `SELECT x.run_id AS "runId", x.artifacts, missing.patterns
     FROM results x
     CROSS JOIN LATERAL (
       SELECT array_agg(DISTINCT m.pattern) AS patterns FROM sweep_metrics m
       WHERE m.sweep_id = $1
         AND NOT EXISTS (SELECT FROM log_metrics found WHERE found.run_id = x.run_id AND found.pattern = m.pattern)
     ) missing
     WHERE EXISTS (SELECT FROM sweep_metrics WHERE sweep_id = $1)
       AND x.run_id IN (SELECT run_id FROM sweep_runs WHERE sweep_id = $1 AND run_id > $2)
       AND missing.patterns IS NOT NULL
     ORDER BY x.run_id LIMIT $3`,
    [sweepId, afterRunId, limit],
  );
}

/** The sweep's metrics that have a value in none of the logs searched so far, if any log has been. */
export async function listUnmatchedMetrics({ query }: Session, sweepId: number): Promise<string[]> {
  const rows = await query<{ name: string }>(
    `SELECT m.name FROM sweep_metrics m
     JOIN sweep_runs e USING (sweep_id)
     JOIN log_metrics found ON found.run_id = e.run_id AND found.pattern = m.pattern
     WHERE m.sweep_id = $1 GROUP BY m.name HAVING count(found.value) = 0 ORDER BY m.name`,
    [sweepId],
  );
  return rows.map(({ name }) => name);
}
