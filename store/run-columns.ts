import type { Mode } from '../solvers/types.js';
import type { Session } from './database.js';
import type { Verdict } from './verdict-names.js';

/** The bits of `marks`. `Run` in analysis/arms.ts says what each means. */
export const MARKS = {
  hasReference: 1,
  unchecked: 2,
  unsound: 4,
  doubted: 8,
  shared: 16,
  starved: 32,
  afterDrop: 64,
};

/** The fields that many runs of a sweep share. */
export interface RunKind {
  readonly solver: string;
  readonly reformulation: string;
  readonly epsilon: number | null;
  readonly mode: Mode;
  readonly cpuModel: string | null;
  readonly timeLimit: number;
  readonly seed: number;
  readonly verdict: Verdict;
  readonly marks: number;
}

/** The runs of one kind. */
export interface RunColumns extends RunKind {
  readonly instances: readonly string[];
  /** For each run, as big-endian doubles: its id, its seconds, its seconds of building and its gap. NaN stands for null. */
  readonly doubles: Buffer;
}

const doubles = (...columns: string[]): string =>
  columns.map((column) => `float8send(coalesce(${column}::float8, 'NaN'))`).join(' || ');

// A few rows of packed numbers are several times quicker to send and parse than a row for each run.
// OFFSET 0 keeps the rows narrow.
const RUN_COLUMNS = `
  SELECT solver, reformulation, arm_epsilon AS epsilon, mode, cpu_model AS "cpuModel", time_limit AS "timeLimit",
    verdict, seed, marks, to_json(array_agg(instance)) AS instances,
    string_agg(${doubles('run_id', 'seconds', 'build_seconds', 'gap')}, '') AS doubles
  FROM (
    SELECT solver, reformulation, arm_epsilon, mode, cpu_model, time_limit, verdict, seed, run_id, instance,
      seconds, build_seconds,
      CASE
        WHEN mode = 'solve' THEN CASE
          WHEN (status = 'timeout' OR status = 'optimal' AND seconds >= time_limit)
            AND coalesce(violation, 0) <= $2 AND NOT bound_passes_reference
          THEN abs(objective - bound) END
        WHEN verdict IN ('optimal', 'stopped', 'timeout') AND status IN ('optimal', 'stopped', 'timeout')
          AND NOT bound_passes_reference
        THEN abs(reference - coalesce(bound, CASE WHEN mode = 'relax' AND status = 'optimal' THEN objective END))
          / greatest(abs(reference), 1e-5)
      END AS gap,
      CASE WHEN reference IS NOT NULL THEN ${MARKS.hasReference} ELSE 0 END
      | CASE WHEN mode = 'solve' AND NOT checked AND solved THEN ${MARKS.unchecked} ELSE 0 END
      | CASE WHEN violation > $2 AND mode = 'solve' THEN ${MARKS.unsound} ELSE 0 END
      | CASE WHEN bound_passes_reference THEN ${MARKS.unsound | MARKS.doubted} ELSE 0 END
      | CASE WHEN contradicts_known OR cardinality(flags) > 0 THEN ${MARKS.doubted} ELSE 0 END
      | CASE WHEN 'starved' = ANY(flags) THEN ${MARKS.starved} ELSE 0 END
      | CASE WHEN after_drop THEN ${MARKS.afterDrop} ELSE 0 END
      | CASE WHEN epsilon IS NULL AND arm_epsilon IS NOT NULL THEN ${MARKS.shared} ELSE 0 END AS marks
    FROM arm_verdicts WHERE sweep_id = $1 AND ($3::text[] IS NULL OR instance = ANY($3))
      AND ($4::int[] IS NULL OR run_id = ANY($4))
    OFFSET 0
  ) runs
  GROUP BY solver, reformulation, arm_epsilon, mode, cpu_model, time_limit, verdict, seed, marks`;

/** Some of a sweep's runs. An absent list rules out none. */
export interface RunSubset {
  readonly instances?: readonly string[];
  readonly ids?: readonly number[];
}

/** Of all its runs for null. Call it within a transaction. */
export async function readRunColumns(
  { query }: Session,
  sweep: { id: number; checkTolerance: number },
  subset: RunSubset | null,
): Promise<RunColumns[]> {
  // The planner expects as many groups as rows, and would sort the rows; there are only a few groups for each arm.
  await query("SET LOCAL work_mem = '256MB'; SET LOCAL enable_sort = off; SET LOCAL jit = off");
  return query<RunColumns>(RUN_COLUMNS, [sweep.id, sweep.checkTolerance, subset?.instances, subset?.ids]);
}
