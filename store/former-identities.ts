import { formerRunIdentity, HASHED_CHECK, runIdentity, type RunFacts } from '../sweep/identity.js';
import type { Session } from './database.js';

/**
 * Release 0.1.0 hashed `tolerances.check` into a run's identity. Gives such runs of the sweep's instances today's
 * identity, as further repetitions where it is taken, so that they are not solved again. Call it after `planRuns`.
 */
export async function updateFormerIdentities({ query }: Session, sweepId: number): Promise<void> {
  const candidates = await query<RunFacts & { id: number; identity: string }>(
    `SELECT id, identity, instance_id AS "instanceId", reformulation, reformulation_version AS "reformulationVersion",
       epsilon, solver_id AS "solverId", mode, seed, tolerances,
       json_build_object('seconds', time_limit, 'memoryBytes', memory_limit) AS limits
     FROM runs r
     WHERE instance_id IN (SELECT instance_id FROM sweep_instances WHERE sweep_id = $1)
       AND solver_id IS NOT NULL AND (tolerances ->> 'check')::float <> $2
       AND NOT EXISTS (SELECT FROM planned p WHERE p.identity = r.identity)`,
    [sweepId, HASHED_CHECK],
  );
  const former = candidates.filter((run) => run.identity === formerRunIdentity(run));
  if (former.length === 0) return;
  await query(
    `UPDATE runs r SET identity = renamed.identity, repetition = renamed.repetition
     FROM (
       SELECT id, identity,
         row_number() OVER (PARTITION BY identity ORDER BY (SELECT repetition FROM runs WHERE runs.id = given.id), id)
           + coalesce((SELECT max(repetition) FROM runs WHERE runs.identity = given.identity), -1) AS repetition
       FROM unnest($1::int[], $2::text[]) AS given (id, identity)
     ) renamed WHERE r.id = renamed.id`,
    [former.map(({ id }) => id), former.map(runIdentity)],
  );
}
