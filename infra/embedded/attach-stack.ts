// Not execa: loading it would delay the servers, which every command waits for.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync, rmSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { EnvironmentError } from '../../support/errors.js';
import { tryLock } from '../../support/file-lock.js';
import { packageFile } from '../../support/package-files.js';
import { processState } from '../../support/processes.js';
import { retry } from '../../support/retry.js';
import { findPython } from '../../support/tools/python.js';
import { explainHomeFailure } from '../home-failure.js';
import { adoptHome } from './copied-home.js';
import { downNotices } from './down-notices.js';
import { receiver, send, type Ports, type Programs, type Reply, type Wish } from './manager-protocol.js';
import {
  lockIdentity,
  managerLockFile,
  managerRecordFile,
  readManagerRecord,
  refuseOtherHost,
  refuseUnlockedStack,
} from './manager-record.js';

/** Longer than an exiting manager may take to stop its servers. */
const MANAGER_TIMEOUT_MS = 60_000;
/** How long a manager that this process cannot see may refuse connections before it counts as out of reach. */
const UNREACHABLE_MS = 5000;
const POLL_MS = 20;
/** Each try of the lock starts a process. */
const LOCK_POLL_MS = 250;

export interface AttachedStack {
  readonly ports: Ports;
  /** When no other command is attached, it resolves only once the servers have stopped. */
  release(): Promise<void>;
}

interface Attachment {
  readonly socket: Socket;
  readonly ports: Ports;
  readonly next: () => Promise<Reply | undefined>;
}

/** Undefined unless the manager of this very folder answers. */
async function askManager(home: string, wish: Wish): Promise<Attachment | 'unreachable' | undefined> {
  const record = readManagerRecord(home);
  if (!record) return undefined;
  const socket = connect(record.port, '127.0.0.1');
  const next = receiver<Reply>(socket);
  const isRefused = await once(socket, 'connect').then(
    () => false,
    () => true,
  );
  if (isRefused) return processState(record) === 'elsewhere' ? 'unreachable' : undefined;
  send(socket, { ...wish, token: record.token, lock: lockIdentity(home) });
  const { proof, ports, error } = (await next()) ?? {};
  if (proof === record.proof && ports) return { socket, ports, next };
  socket.destroy();
  if (proof === record.proof) throw new EnvironmentError(error);
  return undefined;
}

/**
 * Asks the home's manager, waiting for one that is starting or exiting. If the kernel says that there is none,
 * `whenFree` is called under the lock, and says whether to go on asking.
 */
async function reachManager(
  home: string,
  wish: Wish,
  whenFree: (lock: number) => Promise<boolean>,
): Promise<Attachment | undefined> {
  const began = performance.now();
  for (let lockTriedAt = -Infinity; ; await sleep(POLL_MS)) {
    // The lock is tried first: a stale record may name a port on which another program never answers.
    if (performance.now() - lockTriedAt > LOCK_POLL_MS) {
      const lock = tryLock(managerLockFile(home));
      if (lock !== undefined && !(await whenFree(lock).finally(() => closeSync(lock)))) return undefined;
      lockTriedAt = performance.now();
    }
    const answer = await askManager(home, wish);
    if (typeof answer === 'object') return answer;
    if (performance.now() - began > (answer ? UNREACHABLE_MS : MANAGER_TIMEOUT_MS)) {
      const holder = readManagerRecord(home);
      throw new EnvironmentError(
        answer
          ? `the stack of ${home} is running on ${holder?.host}, or in a container there, out of this command's reach; work there, or use worker --join`
          : `the stack of ${home} is locked by a process that does not answer; see ${managerLog(home)}`,
      );
    }
  }
}

const managerLog = (home: string): string => join(home, 'logs', 'manager.log');

/** The manager inherits the lock, so no other can start in between. Resolves when the manager listens. */
async function startManager(home: string, programs: Programs, lock: number): Promise<true> {
  await refuseUnlockedStack(home);
  adoptHome(home);
  refuseOtherHost(home);
  rmSync(managerRecordFile(home), { force: true });
  const log = openSync(managerLog(home), 'a');
  const args = [packageFile('dist/infra/embedded/stack-manager.js'), home, JSON.stringify(programs)];
  // Detached, so that Ctrl-C reaches only the command, which can then hand back its runs before the servers stop.
  const manager = spawn(process.execPath, args, {
    detached: true,
    stdio: ['ignore', 'pipe', log, lock],
    env: { ...process.env, HULLSWEEP_PYTHON: findPython() },
  });
  closeSync(log);
  const [line] = (await Promise.race([once(manager.stdout!, 'data'), once(manager, 'close')])) as unknown[];
  manager.stdout?.destroy();
  manager.unref();
  const failure =
    line instanceof Buffer
      ? line.toString().trim()
      : line && readFileSync(managerLog(home), 'utf8').slice(-1000);
  if (failure) throw new EnvironmentError(`the embedded stack does not start: ${failure as string}`);
  return true;
}

async function connectToManager(home: string, programs: Programs): Promise<Attachment> {
  try {
    return (await reachManager(home, { programs }, (lock) =>
      startManager(home, programs, lock),
    )) as Attachment;
  } catch (error) {
    throw explainHomeFailure(home, error);
  }
}

/** Starts the servers that are not yet running, and keeps them running until `release`, `down` or the end of this process. */
export async function attachStack(home: string, programs: Programs): Promise<AttachedStack> {
  let attachment = await connectToManager(home, programs);
  const released = new AbortController();
  // A manager that was killed is replaced, and the new one takes the same ports.
  async function replaceKilledManagers(): Promise<void> {
    const { signal } = released;
    while (!signal.aborted) {
      if (await attachment.next()) return void downNotices.emit('down', home);
      attachment = await retry(() => connectToManager(home, programs), { maxDelayMs: 1000, signal });
    }
    attachment.socket.destroy();
  }
  replaceKilledManagers().catch((error: unknown) => {
    if (!released.signal.aborted) throw error;
  });
  return {
    ports: attachment.ports,
    async release() {
      released.abort();
      const { socket } = attachment;
      if (!socket.closed) await once(socket.end(), 'close').catch(() => undefined);
    },
  };
}

/** Ends the commands that are attached, and then the servers. Gives whether the stack was running. */
export async function stopStack(home: string): Promise<boolean> {
  const attachment = await reachManager(home, { down: true }, async () => {
    await refuseUnlockedStack(home);
    return false;
  });
  // The connection ends with the manager's process.
  while (await attachment?.next());
  return attachment !== undefined;
}
