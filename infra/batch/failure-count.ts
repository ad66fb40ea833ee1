import type { PoolWorker } from '../../store/dispatch/pool-demand.js';

/** Counts the jobs that have failed in a row. A run completed by a new worker resets the count. */
export class FailureCount {
  inARow = 0;
  private productive = new Set<string>();
  /** The workers that had done no run at the last poll, although runs could start. */
  private unproductive: readonly PoolWorker[] = [];

  /** Gives a message for each worker that has exited since the last poll without doing a run. */
  review(workers: readonly PoolWorker[], runsCanStart: boolean): string[] {
    const productive = workers.filter(({ id, isProductive }) => isProductive || this.productive.has(id));
    if (productive.some(({ id }) => !this.productive.has(id))) this.inARow = 0;
    this.productive = new Set(productive.map(({ id }) => id));
    const present = new Set(workers.map(({ id }) => id));
    const exited = this.unproductive.filter(({ id }) => !present.has(id));
    // A worker that is pre-empted during its first run has not failed.
    this.unproductive = workers.filter(
      ({ id, note, holdsRun }) => runsCanStart && !this.productive.has(id) && (note !== null || !holdsRun),
    );
    const neverOffered = 'none was offered to it; run the sweep file again, which restarts its workflow';
    return exited.map(
      ({ host, note }) => `the worker on ${host} ended without a run (${note ?? neverOffered})`,
    );
  }
}
