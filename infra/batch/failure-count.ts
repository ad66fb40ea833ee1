import type { PoolWorker } from '../../store/pool-demand.js';

/** Counts the times in a row that jobs have come to nothing. A new worker that does a run ends the row. */
export class Setbacks {
  inARow = 0;
  private working = new Set<string>();
  private fruitless: readonly PoolWorker[] = [];

  /** Says which workers have gone since the last look without doing a run, though runs could start. */
  review(workers: readonly PoolWorker[], runsCanStart: boolean): string[] {
    const working = workers.filter(({ id, works }) => works || this.working.has(id));
    if (working.some(({ id }) => !this.working.has(id))) this.inARow = 0;
    this.working = new Set(working.map(({ id }) => id));
    const present = new Set(workers.map(({ id }) => id));
    const gone = this.fruitless.filter(({ id }) => !present.has(id));
    // One that is pre-empted in its first run is not to blame.
    this.fruitless = workers.filter(
      ({ id, note, holdsRun }) => runsCanStart && !this.working.has(id) && (note !== null || !holdsRun),
    );
    const neverOffered = 'none was offered to it; run the sweep file again, which restarts its workflow';
    return gone.map(
      ({ host, note }) => `the worker on ${host} ended without a run (${note ?? neverOffered})`,
    );
  }
}
