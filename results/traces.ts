import type { Session } from '../store/database.js';
import { isFinished, type Run, type RunTrace } from './arms.js';

/** Traces are long, so they are read in batches that each take a few milliseconds to parse. */
const BATCH_SIZE = 500;

/** The traces of the finished runs among these. */
export async function* readTraces({ query }: Session, runs: readonly Run[]): AsyncGenerator<RunTrace> {
  const finished = runs.filter(isFinished);
  for (let start = 0; start < finished.length; start += BATCH_SIZE) {
    const batch = new Map(finished.slice(start, start + BATCH_SIZE).map((run) => [run.id, run]));
    const rows = await query<Omit<RunTrace, 'run'> & { id: number }>(
      'SELECT run_id AS id, trace, objective, bound FROM results WHERE run_id = ANY($1)',
      [[...batch.keys()]],
    );
    for (const { id, ...row } of rows) yield { run: batch.get(id)!, ...row };
  }
}
