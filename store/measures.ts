import type { Database } from './database.js';

/** Where a run's value of a measure is stored: in a column of its result, or among its metrics. */
export type MeasureSource = { readonly column: 'peak_memory_bytes' | 'nodes' } | { readonly metric: string };

const CURRENT_RESULTS =
  'sweep_runs e JOIN results x USING (run_id) WHERE e.sweep_id = $1 AND NOT e.superseded';

export interface MeasuresTaken {
  readonly memory: boolean;
  readonly nodes: boolean;
  readonly metrics: readonly string[];
}

/** What at least one current run of the sweep has measured, besides its time. */
export async function readMeasuresTaken(database: Database, sweepId: number): Promise<MeasuresTaken> {
  const [taken] = await database.query<MeasuresTaken>(
    `SELECT EXISTS (SELECT FROM ${CURRENT_RESULTS} AND x.peak_memory_bytes IS NOT NULL) AS memory,
       EXISTS (SELECT FROM ${CURRENT_RESULTS} AND x.nodes IS NOT NULL) AS nodes,
       ARRAY(
         SELECT jsonb_object_keys(x.metrics) FROM ${CURRENT_RESULTS}
         UNION SELECT name FROM sweep_metrics WHERE sweep_id = $1
       ) AS metrics`,
    [sweepId],
  );
  return taken!;
}

/** The same value as `metrics_of` gives, for one metric of many runs. */
const METRIC = `coalesce(
  (SELECT found.value FROM log_metrics found WHERE found.run_id = x.run_id
     AND found.pattern = (SELECT pattern FROM sweep_metrics WHERE sweep_id = $1 AND name = $2)),
  CASE WHEN jsonb_typeof(x.metrics -> $2) = 'number' THEN (x.metrics -> $2)::float END
)`;

/** By run id. A run that lacks the value is left out. */
export async function readMeasureValues(
  database: Database,
  sweepId: number,
  source: MeasureSource,
): Promise<Map<number, number>> {
  const [value, values] = 'column' in source ? [`x.${source.column}`, []] : [METRIC, [source.metric]];
  const [row] = await database.query<{ ids: number[] | null; values: number[] | null }>(
    `SELECT to_json(array_agg(run_id)) AS ids, to_json(array_agg(value)) AS values
     FROM (SELECT run_id, ${value} AS value FROM ${CURRENT_RESULTS} OFFSET 0) measured
     WHERE abs(value) < 'infinity'`,
    [sweepId, ...values],
  );
  return new Map(row?.ids?.map((id, index) => [id, row.values![index]!]));
}
