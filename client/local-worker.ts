import { execaNode } from 'execa';
import { EnvironmentError } from '../support/errors.js';
import { packageFile } from '../support/package-files.js';
import type { LocalWorker, WorkerOptions } from './api.js';

export type WorkerMessage = 'ready' | { readonly note: string } | { readonly failure: string };

export interface WorkerProcess extends LocalWorker {
  /** Aborted, with the cause, if the process ends without being asked to. */
  readonly crashed: AbortSignal;
}

/** The worker has a process of its own, so that the caller's code can hold up neither its lease nor its solvers. */
export async function startLocalWorker(
  home: string,
  { slots }: WorkerOptions,
  onNote: (note: string) => void,
): Promise<WorkerProcess> {
  const child = execaNode(
    packageFile('dist/worker/client-worker.js'),
    slots === undefined ? [] : [String(slots)],
    {
      env: { HULLSWEEP_HOME: home },
      // The caller's loaders and debugger are not for this process.
      nodeOptions: [],
      stdin: 'ignore',
      stdout: 'ignore',
      buffer: { ipc: false },
      // It ends in good order when its channel to this process closes.
      cleanup: false,
      reject: false,
    },
  );
  const crashed = new AbortController();
  let isStopping = false;
  let failure: string | undefined;
  await new Promise<void>((resolve, reject) => {
    child.on('message', (message: WorkerMessage) => {
      if (message === 'ready') resolve();
      else if ('note' in message) onNote(message.note);
      else failure = message.failure;
    });
    void child.then(({ stderr, shortMessage }) => {
      const error = new EnvironmentError(`the worker has ended: ${failure ?? (stderr || shortMessage)}`);
      reject(error);
      if (!isStopping) crashed.abort(error);
    });
  });
  return {
    crashed: crashed.signal,
    async stop() {
      isStopping = true;
      if (child.connected) child.disconnect();
      await child;
    },
  };
}
