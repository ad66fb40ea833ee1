import type { Database } from '../../store/database.js';
import { listHeldRuns, readRace, saveDecision } from '../../store/races.js';
import { sha256 } from '../../support/hash.js';
import { armKey } from '../arms.js';
import { type Reading, readSweepRuns, type StoreSchedule } from '../read-arms.js';
import { decideRace } from './decide.js';

/**
 * Brings a sweep's race up to date with its verdicts, and does nothing for a sweep without one. The decision is a
 * function of the verdicts alone, so any process may make it, at any time, and one that no longer follows is undone.
 * Gives the reading that it judged by, which makes the next call quicker.
 */
export async function updateRace(
  database: Database,
  sweepId: number,
  earlier?: Reading,
  schedule?: StoreSchedule,
): Promise<Reading | undefined> {
  for (let reading = earlier; ;) {
    const race = await readRace(database, sweepId);
    if (!race) return reading;
    // Asked before and after, so that a run that begins or ends meanwhile is not taken for one that has not begun.
    const heldBefore = await listHeldRuns(database);
    reading = await readSweepRuns(database, sweepId, reading, schedule);
    const held = new Set([...heldBefore, ...(await listHeldRuns(database))]);
    const outcome = decideRace(reading.arms, race, held);
    const digest = sha256(JSON.stringify(outcome));
    if (digest === race.digest) return reading;

    const now = new Date().toISOString();
    const before = new Map(race.drops.map((drop) => [armKey(drop) + drop.after, drop.droppedAt]));
    const drops = outcome.drops.map((drop) => ({
      ...drop,
      droppedAt: before.get(armKey(drop) + drop.after) ?? now,
    }));
    if (await saveDecision(database, sweepId, race.revision, { ...outcome, drops, digest })) return reading;
  }
}
