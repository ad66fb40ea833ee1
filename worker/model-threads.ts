import { Piscina } from 'piscina';
import { codeOf } from '../support/errors.js';
import { packageFile } from '../support/package-files.js';
import type { BuildFailure, ModelTasks } from '../activities/model-tasks.js';

export interface ModelThreads {
  /** The tasks of one attempt; they end when its signal is aborted. */
  tasks(signal: AbortSignal): ModelTasks;
  close(): Promise<void>;
}

function asMemoryFailure(error: unknown): BuildFailure {
  if (codeOf(error) !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
  return { status: 'memory', reason: 'building the model ran out of memory' };
}

/** A thread for each slot, so that a large model holds up neither a heartbeat nor another slot. */
export function startModelThreads(slots: number): ModelThreads {
  const threads = new Piscina({
    filename: packageFile('dist/model-tasks-bundle.js'),
    minThreads: Math.min(slots, 2),
    maxThreads: Math.max(slots, 1),
    // Threads beyond the first two give their memory back during long solves.
    idleTimeout: 30_000,
    recordTiming: false,
  });
  function tasks(signal: AbortSignal): ModelTasks {
    const onThread =
      <Name extends keyof ModelTasks>(name: Name) =>
      (task: unknown) =>
        threads.run(task, { name, signal }) as Promise<Awaited<ReturnType<ModelTasks[Name]>>>;
    return {
      build: (task) => onThread('build')(task).catch(asMemoryFailure),
      inputOf: (task) => onThread('inputOf')(task).catch(asMemoryFailure),
      check: onThread('check'),
      search: onThread('search'),
      hashOf: onThread('hashOf'),
    };
  }
  return { tasks, close: () => threads.destroy() };
}
