import type { Sense } from '../gdp/model.js';
import type { Mode, OptionValue, Status } from '../solvers/types.js';
import type { Artifact } from './artifacts.js';
import type { Session } from './database.js';
import type { Verdict } from './verdict-names.js';

/** One run of one sweep as the `verdicts` view judges it now. What a run has not measured is null. */
export interface ResultRow {
  readonly instance: string;
  readonly reformulation: string;
  /** Null where ε does not change the formulation. */
  readonly epsilon: number | null;
  readonly solver: string;
  readonly mode: Mode;
  readonly seed: number;
  readonly status: Status | null;
  readonly verdict: Verdict;
  readonly objective: number | null;
  readonly bound: number | null;
  readonly seconds: number | null;
  readonly buildSeconds: number | null;
  readonly cpuSeconds: number | null;
  readonly peakMemoryBytes: number | null;
  /** Null for an unchecked run. */
  readonly violation: number | null;
  readonly checkNote: string | null;
  readonly reason: string | null;
  readonly nodes: number | null;
  readonly reference: number | null;
  readonly referenceRun: number | null;
  /** Remarks beside the verdict: `bound-passes-reference`, `contradicts-known`, `after-drop` and those on timing. */
  readonly flags: readonly string[];
  readonly rowPaths: Readonly<Record<string, number>> | null;
  readonly family: string | null;
  readonly parameters: Readonly<Record<string, number | string>>;
  readonly sense: Sense;
  /** The sweep's limit, which an unsolved run is charged. */
  readonly timeLimit: number;
  readonly run: number;
  readonly repetition: number;
  readonly superseded: boolean;
  readonly host: string | null;
  readonly cpuModel: string | null;
  readonly solverVersion: string | null;
  readonly hullsweepVersion: string | null;
  readonly finishedAt: Date | null;
  readonly artifacts: readonly Artifact[] | null;
  /** The solver's, then the reformulation's. A key that both have is `reformulation.KEY` for the reformulation. */
  readonly options: Readonly<Record<string, OptionValue | object | null>>;
  readonly metrics: Readonly<Record<string, number>>;
  /** The grounds of a wrong or disputed verdict, in a sentence; else null. */
  readonly evidence: string | null;
  /** Whether its answer rests on a point that was checked. A claim of infeasible or unbounded never does. */
  readonly checked: boolean;
  /** The limits under which it was measured. They differ from the sweep's when the result is reused. */
  readonly measuredTimeLimit: number;
  readonly measuredMemoryLimit: number | null;
}

/** The select list that turns a row of `verdicts` into a `ResultRow`. */
export const RESULT_COLUMNS = `
  instance, reformulation, epsilon, solver, mode, seed, status, verdict, objective, bound, seconds,
  build_seconds AS "buildSeconds", cpu_seconds AS "cpuSeconds", peak_memory_bytes AS "peakMemoryBytes",
  violation, check_note AS "checkNote", reason, nodes, reference, reference_run_id AS "referenceRun",
  array_remove(ARRAY[
    CASE WHEN bound_passes_reference THEN 'bound-passes-reference' END,
    CASE WHEN contradicts_known THEN 'contradicts-known' END,
    CASE WHEN after_drop AND status IS NOT NULL THEN 'after-drop' END
  ], NULL) || flags AS flags,
  row_paths AS "rowPaths", family, parameters, sense, time_limit AS "timeLimit", run_id AS run, repetition,
  superseded, host, cpu_model AS "cpuModel", solver_version AS "solverVersion",
  hullsweep_version AS "hullsweepVersion", finished_at AS "finishedAt", artifacts,
  options, metrics, evidence, checked,
  measured_time_limit AS "measuredTimeLimit", measured_memory_limit AS "measuredMemoryLimit"`;

export interface RowChoice {
  /** Also the runs that have no result yet. Those that a race skips are always given. */
  readonly pending?: boolean;
  /** Also the measurements that `--fresh` or `retry` replaced. */
  readonly earlier?: boolean;
  /** Only this run. It has several rows if the sweep gives its model or its solver several names. */
  readonly run?: number;
}

const ROWS = `
  SELECT ${RESULT_COLUMNS} FROM verdicts
  WHERE sweep_id = $1 AND ($2 OR status IS NOT NULL OR after_drop) AND ($3 OR NOT superseded)
    AND ($4::int IS NULL OR run_id = $4) AND ($5::text[] IS NULL OR instance = ANY($5))
  ORDER BY instance, reformulation, epsilon DESC, solver, mode, seed, repetition`;

/** About how many rows `resultRowBatches` reads at a time. */
const BATCH_ROWS = 2000;

const readRows = (
  { query }: Session,
  sweepId: number,
  { pending = false, earlier = false, run }: RowChoice,
  instances: readonly string[] | null,
): Promise<ResultRow[]> => query<ResultRow>(ROWS, [sweepId, pending, earlier, run, instances]);

export function readResultRows(
  session: Session,
  sweepId: number,
  choice: RowChoice = {},
): Promise<ResultRow[]> {
  return readRows(session, sweepId, choice, null);
}

/**
 * The rows of `readResultRows` in the same order, a few instances at a time. It holds no connection between
 * batches, and the rows of one instance are always judged at one moment.
 */
export async function* resultRowBatches(
  session: Session,
  sweepId: number,
  choice: RowChoice = {},
): AsyncGenerator<ResultRow[]> {
  const instances = await session.query<{ name: string; runs: number }>(
    `SELECT instance_name AS name, count(*)::int AS runs FROM sweep_runs
     WHERE sweep_id = $1 AND ($2::int IS NULL OR run_id = $2) GROUP BY 1 ORDER BY 1`,
    [sweepId, choice.run],
  );
  let [names, size] = [[] as string[], 0];
  for (const [index, { name, runs }] of instances.entries()) {
    names.push(name);
    size += runs;
    if (size < BATCH_ROWS && index < instances.length - 1) continue;
    const rows = await readRows(session, sweepId, choice, names);
    if (rows.length > 0) yield rows;
    [names, size] = [[], 0];
  }
}

/** The measurements of a sweep that `retry` or `--fresh` replaced. */
export interface Replaced {
  readonly total: number;
  /** Those among them that are wrong answers. */
  readonly wrong: number;
}

export async function countReplaced({ query }: Session, sweepId: number): Promise<Replaced> {
  const [replaced] = await query<Replaced>(
    `SELECT count(*)::int AS total, count(*) FILTER (WHERE wrong)::int AS wrong
     FROM verdicts v
     WHERE sweep_id = $1 AND superseded AND status IS NOT NULL
       AND (run_id, solver) IN (SELECT run_id, solver_name FROM replaced_runs WHERE sweep_id = $1)`,
    [sweepId],
  );
  return replaced!;
}
