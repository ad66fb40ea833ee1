import { Piscina } from 'piscina';
import type { CheckRecord } from '../gdp/check-record.js';
import { codeOf } from '../support/errors.js';
import { packageFile } from '../support/package-files.js';
import type { Built, ModelTasks } from '../activities/model-tasks.js';
import type { LogValues } from '../sweep/log-patterns.js';

export interface ModelThreads {
  /** The tasks of one attempt; they end when its signal is aborted. */
  tasks(signal: AbortSignal): ModelTasks;
  close(): Promise<void>;
}

/** A thread for each slot, so that a large model holds up neither a heartbeat nor another slot. */
export function startModelThreads(slots: number): ModelThreads {
  const threads = new Piscina({
    filename: packageFile('dist/activities/model-tasks.js'),
    minThreads: Math.min(slots, 2),
    maxThreads: Math.max(slots, 1),
    // Threads beyond the first two give their memory back during long solves.
    idleTimeout: 30_000,
    recordTiming: false,
  });
  return {
    tasks: (signal) => ({
      build: (task) =>
        (threads.run(task, { name: 'build', signal }) as Promise<Built>).catch((error: unknown) => {
          if (codeOf(error) !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
          return { status: 'memory', reason: 'building the model ran out of memory' };
        }),
      check: (task) => threads.run(task, { name: 'check', signal }) as Promise<CheckRecord>,
      search: (task) => threads.run(task, { name: 'search', signal }) as Promise<LogValues>,
    }),
    close: () => threads.destroy(),
  };
}
