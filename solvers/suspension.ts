/** Keeps a suspension out of the times that hullsweep takes of its own work. The supervisor does so for solvers. */
import { setImmediate as nextTurn } from 'node:timers/promises';

let resumptions = 0;
process.on('SIGCONT', () => resumptions++);

/** Repeats `work`, which must have no side effect, until this process was not suspended during it. */
export async function withoutSuspension<T>(work: () => Promise<T> | T): Promise<T> {
  for (;;) {
    const before = resumptions;
    const result = await work();
    // Node reads its signals between two turns of the event loop.
    await nextTurn();
    await nextTurn();
    if (resumptions === before) return result;
  }
}
