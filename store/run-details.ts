import type { TracePoint } from '../solvers/types.js';
import type { Artifact } from './artifacts.js';
import type { Database } from './database.js';

export interface RunDetails {
  /** The sweep that judges the run. */
  readonly sweepId: number;
  readonly sweep: string;
  readonly trace: readonly TracePoint[];
  readonly imported: boolean;
  readonly running: { readonly host: string; readonly seconds: number } | null;
}

/** Takes the named sweep if it holds the run, and else the oldest that does. Undefined when none does. */
export async function readRunDetails(
  database: Database,
  runId: number,
  sweepName: string | null,
): Promise<RunDetails | undefined> {
  const [found] = await database.query<RunDetails>(
    `SELECT s.id AS "sweepId", s.name AS sweep, r.solver_id IS NULL AS imported, coalesce(x.trace, '[]') AS trace,
       (SELECT json_build_object('host', w.host, 'seconds', extract(epoch FROM now() - a.started_at))
        FROM live_attempts a JOIN workers w ON w.id = a.worker_id WHERE a.run_id = r.id) AS running
     FROM runs r JOIN sweep_runs e ON e.run_id = r.id JOIN sweeps s ON s.id = e.sweep_id
     LEFT JOIN results x ON x.run_id = r.id
     WHERE r.id = $1 ORDER BY s.name IS DISTINCT FROM $2, s.id LIMIT 1`,
    [runId, sweepName],
  );
  return found;
}

export async function readRunArtifacts({ prisma }: Database, runId: number): Promise<readonly Artifact[]> {
  const result = await prisma.result.findUnique({ where: { runId }, select: { artifacts: true } });
  return (result?.artifacts ?? []) as unknown as Artifact[];
}
