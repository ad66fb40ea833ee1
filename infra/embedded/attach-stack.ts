// Not execa: loading it would delay the servers, which every command waits for.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { join } from 'node:path';
import { EnvironmentError } from '../../support/errors.js';
import { packageFile } from '../../support/package-files.js';
import { processState } from '../../support/processes.js';
import { retry } from '../../support/retry.js';
import { currentManager } from './manager-lock.js';
import { receive, send, type AttachReply, type AttachRequest, type Ports } from './manager-protocol.js';

/** Longer than an exiting manager may take to stop its servers. */
const MANAGER_TIMEOUT_MS = 60_000;
const POLL_MS = 20;

export interface AttachedStack {
  readonly ports: Ports;
  /** When no other command is attached, it resolves only once the servers have stopped. */
  release(): Promise<void>;
}

interface Attachment {
  readonly socket: Socket;
  readonly ports: Ports;
}

/** No manager answers yet, but one is starting or exiting. */
class ManagerNotReady extends EnvironmentError {}

/** The file has the name that it has in homes of release 0.1.0. */
const managerLog = (home: string): string => join(home, 'logs', 'keeper.log');

function startManager(home: string, { programs }: AttachRequest): ChildProcess {
  const log = openSync(managerLog(home), 'a');
  const args = [packageFile('dist/infra/embedded/stack-manager.js'), home, JSON.stringify(programs)];
  // Detached, so that Ctrl-C reaches only the command, which can then hand back its runs before the servers stop.
  const manager = spawn(process.execPath, args, { detached: true, stdio: ['ignore', log, log] });
  manager.unref();
  closeSync(log);
  return manager;
}

/** Connects to the home's manager, and starts one if none is running. */
function connectToManager(home: string, request: AttachRequest): Promise<Attachment> {
  const failure = `the embedded stack does not start; see ${managerLog(home)}`;
  let started: ChildProcess | undefined;
  async function tryOnce(): Promise<Attachment> {
    if (started?.exitCode === 1) throw new EnvironmentError(failure);
    const manager = currentManager(home);
    if (!manager) {
      const isStarting = started?.exitCode === null && started.signalCode === null;
      if (!isStarting) started = startManager(home, request);
      throw new ManagerNotReady(failure);
    }
    if (processState(manager) === 'elsewhere') {
      throw new EnvironmentError(
        `the stack of ${home} is running on ${manager.host}; work there, or use worker --join. If it has stopped, delete ${manager.file}`,
      );
    }
    const socket = connect(manager.port, '127.0.0.1').on('error', () => socket.destroy());
    send(socket, request);
    const reply = await receive<AttachReply>(socket);
    if (reply && 'ports' in reply) return { socket, ports: reply.ports };
    socket.destroy();
    throw reply ? new EnvironmentError(reply.error) : new ManagerNotReady(failure);
  }
  return retry(tryOnce, {
    patienceMs: MANAGER_TIMEOUT_MS,
    minDelayMs: POLL_MS,
    maxDelayMs: POLL_MS,
    shouldRetry: (error) => error instanceof ManagerNotReady,
  });
}

/** Starts the servers that are not yet running, and keeps them running until `release` or the end of this process. */
export async function attachStack(home: string, request: AttachRequest): Promise<AttachedStack> {
  const first = await connectToManager(home, request);
  let { socket } = first;
  const released = new AbortController();
  // A manager that was killed is replaced, and the new one takes the same ports.
  async function replaceKilledManagers(): Promise<void> {
    const { signal } = released;
    while (!signal.aborted) {
      await new Promise((resolve) => socket.once('close', resolve));
      ({ socket } = await retry(() => connectToManager(home, request), { maxDelayMs: 1000, signal }));
    }
    socket.destroy();
  }
  replaceKilledManagers().catch((error: unknown) => {
    if (!released.signal.aborted) throw error;
  });
  return {
    ports: first.ports,
    async release() {
      released.abort();
      if (!socket.closed) await once(socket.end(), 'close').catch(() => undefined);
    },
  };
}
