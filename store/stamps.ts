import type { Database } from './database.js';
import { versionOfRows } from './sweep-versions.js';

/** Short texts that change when the store does. The event stream sends them, and the page asks again for what is behind. */
export interface Stamps {
  /** Of every sweep, since a result in one can overturn a verdict in another. */
  readonly results: string;
  /** Of results, workers and faults; it also moves on each second while something runs. */
  readonly activity: string;
}

const SMALL_TABLES = ['sweeps', 'sweep_instances', 'sweep_entries', 'sweep_metrics', 'races'];

export async function readStamps(database: Database): Promise<Stamps> {
  const [stamps] = await database.query<Stamps>(
    `SELECT results, md5(concat(results,
       (SELECT string_agg(concat(id, note), ',' ORDER BY id) FROM live_workers),
       ${versionOfRows('faults')},
       (SELECT date_trunc('second', now()) FROM live_attempts LIMIT 1)
     )) AS activity
     FROM md5(concat_ws(' ',
       -- Rows are not committed in the order of their times, so they are counted too.
       (SELECT count(*) FROM results), (SELECT max(finished_at) FROM results), (SELECT count(*) FROM sweep_runs),
       (SELECT count(*) FROM log_metrics), ${SMALL_TABLES.map(versionOfRows).join(', ')}
     )) AS results`,
  );
  return stamps!;
}
