import { EventEmitter, on } from 'node:events';
import { ALL_SERVICES } from '../infra/services.js';
import { readContestedRuns } from '../results/contested-runs.js';
import type { Progress } from '../store/progress.js';
import { setSweepState, type Sweep, type SweepState } from '../store/sweeps.js';
import { VERDICTS } from '../results/verdicts.js';
import type { SweepHandle, SweepStatus, WaitOptions } from './api.js';
import type { Connection } from './connection.js';
import { readRows } from './read-rows.js';
import { readStatus, retryRuns, steer } from './steer.js';
import { verdictsNamed } from './verdict-choice.js';

export function sweepHandle(connection: Connection, sweep: Sweep, warn: (note: string) => void): SweepHandle {
  const setState = (state: SweepState): Promise<SweepStatus> =>
    steer(connection, sweep, (database) => setSweepState(database, sweep.id, state));
  const status = async (): Promise<SweepStatus> => readStatus(await connection.open('database'), sweep);

  async function lastProgress({ onProgress = () => undefined, signal }: WaitOptions): Promise<Progress> {
    if (sweep.state === 'imported') {
      const progress = await status();
      onProgress(progress);
      return progress;
    }
    const [services, { followToEnd }] = await Promise.all([
      connection.open(...ALL_SERVICES),
      import('./wait-for-sweep.js'),
    ]);
    const anyEnd = AbortSignal.any(signal ? [signal, connection.closed] : [connection.closed]);
    return followToEnd(services, sweep.id, { signal: anyEnd, onProgress, warn });
  }

  return {
    name: sweep.name,
    status,
    pause: () => setState('paused'),
    cancel: () => setState('cancelled'),
    resume: () => setState('running'),
    async retry(names = ['error']) {
      const verdicts = verdictsNamed(names);
      return steer(connection, sweep, (database) => retryRuns(database, sweep.id, verdicts));
    },
    async wait(options = {}) {
      const progress = await lastProgress(options);
      (await import('./wait-for-sweep.js')).throwUnlessDone(progress);
      return progress;
    },
    async *follow({ signal } = {}) {
      const left = new AbortController();
      // Null marks the end.
      const events = new EventEmitter<{ progress: [Progress | null]; error: [unknown] }>();
      const updates = on(events, 'progress') as AsyncIterable<[Progress | null]>;
      lastProgress({
        signal: AbortSignal.any(signal ? [signal, left.signal] : [left.signal]),
        onProgress: (progress) => events.emit('progress', progress),
      }).then(
        () => events.emit('progress', null),
        (error: unknown) => events.listenerCount('error') > 0 && events.emit('error', error),
      );
      try {
        for await (const [progress] of updates) {
          if (!progress) return;
          yield progress;
        }
      } finally {
        left.abort();
      }
    },
    rows: (options = {}) => readRows(connection, sweep, options, warn),
    contested: async ({ verdicts = VERDICTS, maxRuns = 100 } = {}) =>
      readContestedRuns((await connection.open('database')).database, sweep.id, verdicts, maxRuns),
    async compare(options = {}) {
      const [{ database }, { compareSweep }] = await Promise.all([
        connection.open('database'),
        import('./compare.js'),
      ]);
      return compareSweep(database, sweep, options);
    },
  };
}
