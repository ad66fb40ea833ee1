import type { Database } from './database.js';
import { RESULT_COLUMNS, type ResultRow } from './result-rows.js';

/** A run with what speaks for or against its answer. */
export interface JudgedRun extends Omit<ResultRow, 'finishedAt'> {
  /** The run that gave the reference; it may belong to another sweep. */
  readonly referenceBy:
    (Pick<ResultRow, 'solver' | 'reformulation' | 'epsilon'> & { readonly sweep: string }) | null;
  readonly checkTolerance: number;
}

/** The runs as this sweep judges them, in the order of `ids`. Naming their instances spares judging the others. */
export function readJudgedRuns(
  database: Database,
  sweepId: number,
  ids: readonly number[],
  instances: readonly string[] | null = null,
): Promise<JudgedRun[]> {
  return database.query<JudgedRun>(
    `SELECT ${RESULT_COLUMNS},
       (SELECT check_tolerance FROM sweeps WHERE id = $1) AS "checkTolerance",
       (SELECT json_build_object('sweep', s.name, 'solver', e.solver_name,
          'reformulation', coalesce(e.reformulation_name, r.reformulation), 'epsilon', r.epsilon)
        FROM sweep_runs e JOIN sweeps s ON s.id = e.sweep_id JOIN runs r ON r.id = e.run_id
        WHERE e.run_id = v.reference_run_id ORDER BY s.id <> $1, s.id LIMIT 1) AS "referenceBy"
     FROM verdicts v WHERE sweep_id = $1 AND run_id = ANY($2) AND ($3::text[] IS NULL OR instance = ANY($3))
     ORDER BY array_position($2, run_id), instance, solver`,
    [sweepId, ids, instances],
  );
}
