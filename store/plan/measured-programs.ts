/** The programs that a sweep's current results were measured with. */
import type { SolverSpec } from '../../solvers/types.js';
import type { StoredReformulation } from './builds.js';
import type { Session } from '../database.js';

export interface MeasuredCommand {
  readonly name: string;
  readonly spec: SolverSpec;
  readonly commandFolder: string | null;
  /** The hash of its program when the sweep was last submitted. */
  readonly submittedHash: string | null;
  /** By the hash of the program, how many results it gave. */
  readonly results: Readonly<Record<string, number>>;
}

export function listMeasuredCommands({ query }: Session, sweepId: number): Promise<MeasuredCommand[]> {
  return query<MeasuredCommand>(
    `SELECT s.name, v.spec, v.command_folder AS "commandFolder", v.program_hash AS "submittedHash", counted.results
     FROM sweep_solvers s
     JOIN solvers v ON v.id = s.solver_id
     JOIN (
       SELECT solver_name, json_object_agg(program_hash, count) AS results FROM (
         SELECT e.solver_name, x.program_hash, count(*) FROM sweep_runs e JOIN results x USING (run_id)
         WHERE e.sweep_id = $1 AND NOT e.superseded AND x.program_hash IS NOT NULL GROUP BY 1, 2
       ) hashes GROUP BY 1
     ) counted ON counted.solver_name = s.name
     WHERE s.sweep_id = $1 ORDER BY s.name`,
    [sweepId],
  );
}

/** A reformulation has a row for each instance from which it takes a builder or a placeholder's value. */
export function listUserReformulations(
  { query }: Session,
  sweepId: number,
): Promise<(StoredReformulation & { readonly name: string })[]> {
  return query(
    `SELECT used.name, u.id, u.spec, u.folder FROM reformulations u JOIN (
       SELECT DISTINCT e.reformulation_name AS name, r.reformulation FROM sweep_runs e JOIN runs r ON r.id = e.run_id
       WHERE e.sweep_id = $1 AND NOT e.superseded AND e.reformulation_name IS NOT NULL
     ) used ON used.reformulation = u.id ORDER BY 1, 2`,
    [sweepId],
  );
}
