import { armKey } from '../results/arms.js';
import { readSweep, type SweepSnapshot } from '../results/read-sweep.js';
import type { Database } from '../store/database.js';
import { listHeldRuns, readRace, saveDecision } from '../store/plan/races.js';
import { sha256 } from '../support/hash.js';
import { decideRace } from '../analysis/race/decide.js';

/**
 * Brings a sweep's race up to date with its verdicts, and does nothing for a sweep without one. The decision is a
 * function of the verdicts alone, so any process may make it, at any time, and one that no longer follows is undone.
 * Gives the snapshot that it judged by, which makes the next call quicker.
 */
export async function updateRace(
  database: Database,
  sweepId: number,
  earlier?: SweepSnapshot,
): Promise<SweepSnapshot | undefined> {
  for (let snapshot = earlier; ;) {
    const race = await readRace(database, sweepId);
    if (!race) return snapshot;
    // Asked before and after, so that a run that begins or ends meanwhile is not taken for one that has not begun.
    const heldBefore = await listHeldRuns(database);
    snapshot = await readSweep(database, sweepId, snapshot);
    const held = new Set([...heldBefore, ...(await listHeldRuns(database))]);
    const outcome = decideRace(snapshot.arms, race, held);
    const digest = sha256(JSON.stringify(outcome));
    if (digest === race.digest) return snapshot;

    const now = new Date().toISOString();
    const before = new Map(race.drops.map((drop) => [armKey(drop) + drop.after, drop.droppedAt]));
    const drops = outcome.drops.map((drop) => ({
      ...drop,
      droppedAt: before.get(armKey(drop) + drop.after) ?? now,
    }));
    if (await saveDecision(database, sweepId, race.revision, { ...outcome, drops, digest })) return snapshot;
  }
}

/** A result in any sweep can undo a race's decision, so the decision is made again before the sweep is read. */
export async function readCurrentSweep(
  database: Database,
  sweepId: number,
  earlier?: SweepSnapshot,
): Promise<SweepSnapshot> {
  return readSweep(database, sweepId, await updateRace(database, sweepId, earlier));
}
