import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { EnvironmentError } from '../../support/errors.js';
import { packageFile } from '../../support/package-files.js';
import { processState } from '../../support/processes.js';
import { currentKeeper } from './manager-lock.js';
import { receive, send, type Hold, type HoldAnswer, type Ports } from './manager-protocol.js';

/** Longer than a keeper that is on its way out may take to stop its servers. */
const KEEPER_PATIENCE_MS = 60_000;

export interface HeldStack {
  readonly ports: Ports;
  /** When no other command holds the stack, resolves only once its servers have stopped. */
  release(): Promise<void>;
}

const keeperLog = (home: string): string => join(home, 'logs', 'keeper.log');

function startKeeper(home: string, { programs }: Hold): ChildProcess {
  const log = openSync(keeperLog(home), 'a');
  const args = [packageFile('dist/infra/embedded/stack-manager.js'), home, JSON.stringify(programs)];
  // Detached, so that Ctrl-C reaches only the command, which can then hand back its runs before the servers stop.
  const keeper = spawn(process.execPath, args, {
    detached: true,
    stdio: ['ignore', log, log],
  });
  keeper.unref();
  closeSync(log);
  return keeper;
}

async function reachKeeper(home: string, hold: Hold): Promise<{ socket: Socket; ports: Ports }> {
  let contender: ChildProcess | undefined;
  for (let waited = 0; waited < KEEPER_PATIENCE_MS && contender?.exitCode !== 1; waited += 20) {
    const keeper = currentKeeper(home);
    if (keeper && processState(keeper) === 'elsewhere') {
      throw new EnvironmentError(
        `the stack of ${home} is running on ${keeper.host}; work there, or use worker --join. If it has stopped, delete ${keeper.file}`,
      );
    }
    if (keeper) {
      const socket = connect(keeper.port, '127.0.0.1').on('error', () => socket.destroy());
      send(socket, hold);
      const answer = await receive<HoldAnswer>(socket);
      if (answer && 'ports' in answer) return { socket, ports: answer.ports };
      socket.destroy();
      if (answer) throw new EnvironmentError(answer.error);
    } else if (!contender || contender.exitCode !== null || contender.signalCode !== null) {
      contender = startKeeper(home, hold);
    }
    await sleep(20);
  }
  throw new EnvironmentError(`the embedded stack does not start; see ${keeperLog(home)}`);
}

/** Starts the servers that are not yet running, and keeps them running until `release` or the end of this process. */
export async function holdStack(home: string, hold: Hold): Promise<HeldStack> {
  const first = await reachKeeper(home, hold);
  let { socket } = first;
  let released = false;
  // A keeper that was killed is replaced; its successor takes the same ports.
  const watch = (): void => void socket.once('close', () => void replaceKeeper());
  async function replaceKeeper(): Promise<void> {
    while (!released) {
      const next = await reachKeeper(home, hold).catch(() => sleep(1000));
      if (!next) continue;
      socket = next.socket;
      return released ? void socket.destroy() : watch();
    }
  }
  watch();
  return {
    ports: first.ports,
    async release() {
      released = true;
      if (!socket.closed) await once(socket.end(), 'close').catch(() => undefined);
    },
  };
}
