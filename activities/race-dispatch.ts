/** What a dispatcher does besides for a sweep that has a race. */
import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import type { SweepSnapshot } from '../results/read-sweep.js';
import type { Database } from '../store/database.js';
import {
  type GroupLoad,
  positionBehind,
  readWaitingRuns,
  type ShuffleRange,
  type WaitingRun,
} from '../store/dispatch/dispatch-groups.js';
import { hasPendingRuns } from '../store/progress.js';
import { chunkShape } from './chunk-shape.js';
import { updateRace } from './update-race.js';

/** The pause between two updates is this many times as long as the last one took. */
const PAUSE_FACTOR = 20;
const MAX_PAUSE_MS = 60_000;
/** A dispatcher waits this long for an update, which is well within its activity's timeout. */
const MAX_WAIT_MS = 8000;

interface Update {
  readonly done: Promise<SweepSnapshot | undefined>;
  dueAt: number;
}

/** Updates a race as often as is cheap, and always before a group that seems to have no pending run ends. */
export function raceUpdater(database: Database): (sweepId: number, group: string) => Promise<void> {
  const updates = new LRUCache<number, Update>({ max: 8 });
  function begin(sweepId: number, last?: Update): Update {
    const began = performance.now();
    const earlier = last?.done.catch(() => undefined) ?? Promise.resolve(undefined);
    const done = earlier
      .then((snapshot) => updateRace(database, sweepId, snapshot))
      .finally(() => {
        const now = performance.now();
        update.dueAt = now + Math.min(PAUSE_FACTOR * (now - began), MAX_PAUSE_MS);
      });
    const update: Update = { done, dueAt: Infinity };
    updates.set(sweepId, update);
    return update;
  }
  return async (sweepId, group) => {
    const last = updates.get(sweepId);
    if (last && performance.now() < last.dueAt && (await hasPendingRuns(database, sweepId, group))) return;
    await Promise.race([begin(sweepId, last).done, sleep(MAX_WAIT_MS, null, { ref: false })]);
  };
}

/**
 * A race reads results in order, so it cannot wait for the dispatcher's next pass to bring a run that was lost, or
 * one of an arm that is back in the race. Such runs take every other place, so that they cannot hold up the rest.
 */
export async function withOverdueRuns(
  database: Database,
  sweepId: number,
  group: string,
  { load, range, next }: { load: GroupLoad; range: ShuffleRange; next: readonly WaitingRun[] },
): Promise<readonly WaitingRun[]> {
  if (range.after < 0 || next.length === 0) return next;
  // The runs just behind the cursor are most likely still in the queue.
  const queue = { position: range.after, count: chunkShape(load).maxOutstandingRuns };
  const before = await positionBehind(database, sweepId, group, queue);
  if (before === undefined) return next;
  const overdue = await readWaitingRuns(database, sweepId, group, { ...range, after: -1, before });
  return next.flatMap((run, index) => (overdue[index] ? [overdue[index], run] : [run])).slice(0, range.count);
}
