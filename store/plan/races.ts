import type { RaceSettings } from '../../sweep/race-settings.js';
import type { Database, Session } from '../database.js';
import { lockPlans } from './write-plan.js';

export interface RacedArm {
  readonly solver: string;
  readonly reformulation: string;
  readonly epsilon: number | null;
}

/** An arm that lost, with the evidence as it stood then. */
export interface RaceDrop extends RacedArm {
  /** The decision rests on the first `after` of the race's `instances`, in their shuffled order. */
  readonly after: number;
  readonly instances: number;
  readonly leader: RacedArm;
  /** The shifted geometric means of the two arms' times on those first instances. */
  readonly seconds: number;
  readonly leaderSeconds: number;
  /** The best arm would meet evidence this strong with at most this chance. It is 0 when the loss is certain. */
  readonly pValue: number;
  /** In ISO 8601. */
  readonly droppedAt: string;
}

export interface Race extends RaceSettings {
  readonly seed: string;
  readonly drops: readonly RaceDrop[];
}

export interface StoredRace extends Race {
  readonly digest: string;
  readonly revision: number;
}

/** A run under the names that one sweep gives it. */
export type RunPlace = readonly [runId: number, instanceName: string, solverName: string];

/** Null for a sweep that has no race. */
export async function readRace({ query }: Session, sweepId: number): Promise<StoredRace | null> {
  const [race] = await query<StoredRace>(
    'SELECT risk, within, seed, drops, digest, revision FROM races WHERE sweep_id = $1',
    [sweepId],
  );
  return race ?? null;
}

/** Without a race, the runs that one skipped are pending again. */
export async function planRace(
  { prisma }: Session,
  sweepId: number,
  race: (RaceSettings & { readonly seed: string }) | null,
): Promise<void> {
  if (race) {
    await prisma.race.upsert({
      where: { sweepId },
      create: { sweepId, ...race },
      update: { ...race, digest: '', revision: { increment: 1 } },
    });
  } else if ((await prisma.race.deleteMany({ where: { sweepId } })).count > 0) {
    await prisma.sweepRun.updateMany({ where: { sweepId, afterDrop: true }, data: { afterDrop: false } });
  }
}

export async function listHeldRuns({ query }: Session): Promise<Set<number>> {
  const held = await query<{ id: number }>('SELECT run_id AS id FROM held_attempts');
  return new Set(held.map(({ id }) => id));
}

export interface Decision extends Pick<StoredRace, 'drops' | 'digest'> {
  readonly afterDrop: readonly RunPlace[];
}

/** False, with nothing written, when the race has changed since it had this revision. */
export function saveDecision(
  database: Database,
  sweepId: number,
  revision: number,
  { drops, digest, afterDrop }: Decision,
): Promise<boolean> {
  return database.transaction(async ({ query }) => {
    await lockPlans(query);
    const saved = await query(
      'UPDATE races SET drops = $3, digest = $4, revision = revision + 1 WHERE sweep_id = $1 AND revision = $2 RETURNING 1',
      [sweepId, revision, JSON.stringify(drops), digest],
    );
    if (saved.length === 0) return false;
    await query(
      `UPDATE sweep_runs e SET after_drop = NOT e.after_drop
       FROM (
         SELECT run_id, instance_name, solver_name FROM (
           SELECT run_id, instance_name, solver_name FROM sweep_runs WHERE sweep_id = $1 AND after_drop
           UNION ALL SELECT * FROM unnest($2::int[], $3::text[], $4::text[])
         ) old_and_new GROUP BY 1, 2, 3 HAVING count(*) = 1
       ) changed
       WHERE (e.sweep_id, e.run_id, e.instance_name, e.solver_name) = ($1, changed.run_id, changed.instance_name, changed.solver_name)`,
      [sweepId, ...[0, 1, 2].map((column) => afterDrop.map((place) => place[column]))],
    );
    return true;
  });
}
