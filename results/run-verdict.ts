/** One run's verdict, and the stored points that bear on it. */
import type { Artifact } from '../store/artifacts.js';
import type { Session } from '../store/database.js';
import type { Verdict } from './verdicts.js';

export interface RunVerdict {
  readonly instanceId: string;
  readonly instance: string;
  readonly solver: string;
  readonly reformulation: string;
  readonly solverVersion: string | null;
  readonly verdict: Verdict;
  readonly wrong: boolean;
  readonly checkTolerance: number;
}

/** Sweeps that share a run may judge it differently. This is the view of one that finds it wrong, if any does. */
export async function readRunVerdict({ query }: Session, runId: number): Promise<RunVerdict | undefined> {
  const [run] = await query<RunVerdict>(
    `SELECT instance_id AS "instanceId", instance, solver, reformulation, solver_version AS "solverVersion", verdict, wrong,
       s.check_tolerance AS "checkTolerance"
     FROM verdicts v JOIN sweeps s ON s.id = v.sweep_id
     WHERE run_id = $1 ORDER BY wrong DESC, superseded, sweep_id DESC LIMIT 1`,
    [runId],
  );
  return run;
}

/** The solution files of an instance's best points that pass the check, best first. */
export async function readBestSolutions(
  { prisma }: Session,
  { instanceId, checkTolerance }: RunVerdict,
  count: number,
): Promise<Artifact[]> {
  const results = await prisma.result.findMany({
    where: { instanceId, pointKind: 0, pointViolation: { lte: checkTolerance } },
    orderBy: [{ minimized: 'asc' }, { runId: 'asc' }],
    select: { artifacts: true },
    take: count,
  });
  return results.flatMap(({ artifacts }) =>
    (artifacts as Artifact[]).filter(({ name }) => name === 'solution.json'),
  );
}
