import { appendFileSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { EnvironmentError, messageOf } from '../../support/errors.js';
import { readOwnJson, writePrivateJson } from '../../support/files.js';
import { markProcess, processState, type ProcessMark } from '../../support/processes.js';
import { launch, type Launched } from './launch.js';
import type { Server, ServerContext, ServerName } from './server.js';

/** Postgres refuses to start until the backends of a killed predecessor have exited. */
const FIRST_START_TRIES = 8;
const RESTART_PAUSE_MS = 400;
const STOP_TIMEOUT_MS = 15_000;
const MAX_LOG_BYTES = 20 * 2 ** 20;

/** A full disk must not keep a server from running, so a failure to write its log or process id is ignored. */
function ignoringErrors(action: () => void): void {
  try {
    action();
  } catch {
    return;
  }
}

const processFile = (home: string, name: ServerName): string => join(home, 'stack', `${name}.json`);

/** Stops a server that outlived the previous manager. */
export async function stopOrphan(home: string, name: ServerName, server: Server): Promise<void> {
  const orphan = readOwnJson<ProcessMark>(processFile(home, name));
  if (!orphan || processState(orphan) !== 'alive') return;
  ignoringErrors(() => process.kill(orphan.pid, server.stopSignal));
  for (let waited = 0; processState(orphan) === 'alive'; waited += 50) {
    if (waited > STOP_TIMEOUT_MS) ignoringErrors(() => process.kill(orphan.pid, 'SIGKILL'));
    await sleep(50);
  }
}

/** A server that is started again whenever it dies, until `stop`. */
export class ManagedServer {
  /** Resolves when the server first serves, and rejects if it never does. */
  readonly ready: Promise<void>;
  private finished: Promise<void> = Promise.resolve();
  private subprocess?: Launched;
  private stopping = false;
  private readonly logFile: string;

  constructor(
    private readonly name: ServerName,
    private readonly server: Server,
    private readonly context: ServerContext,
  ) {
    this.logFile = join(context.home, 'logs', `${name}.log`);
    this.ready = new Promise((resolve, reject) => {
      this.finished = this.runUntilStopped(resolve).catch(reject);
    });
  }

  async stop(): Promise<void> {
    this.stopping = true;
    this.subprocess?.kill(this.server.stopSignal);
    const forcedStop = setTimeout(() => this.subprocess?.kill('SIGKILL'), STOP_TIMEOUT_MS);
    await this.finished;
    clearTimeout(forcedStop);
  }

  private async runUntilStopped(onReady: () => void): Promise<void> {
    let hasServed = false;
    for (let tries = 1; !this.stopping; tries++) {
      const outputTail = await this.runOnce(() => {
        hasServed = true;
        onReady();
      }).catch(messageOf);
      if (!hasServed && tries === FIRST_START_TRIES) {
        throw new EnvironmentError(
          `the embedded ${this.name} server does not start (its log is ${this.logFile}):\n${outputTail}`,
        );
      }
      if (!this.stopping) await sleep(RESTART_PAUSE_MS);
    }
  }

  private async runOnce(onReady: () => void): Promise<string> {
    const command = await this.server.prepare(this.context);
    if (this.stopping) return '';
    let isReady = false;
    this.subprocess = launch(command, (chunk, tail) => {
      this.log(chunk);
      if (isReady || !this.server.readyText.test(tail)) return;
      isReady = true;
      ignoringErrors(() => this.server.whenReady?.(this.context));
      onReady();
    });
    const { pid, ended } = this.subprocess;
    if (pid)
      ignoringErrors(() => writePrivateJson(processFile(this.context.home, this.name), markProcess(pid)));
    return (await ended).outputTail;
  }

  private log(chunk: Buffer): void {
    ignoringErrors(() => {
      appendFileSync(this.logFile, chunk);
      if (statSync(this.logFile).size > MAX_LOG_BYTES) renameSync(this.logFile, `${this.logFile}.old`);
    });
  }
}
