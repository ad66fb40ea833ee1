import { appendFileSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { EnvironmentError, messageOf } from '../../support/errors.js';
import { readOwnJson, writePrivateJson } from '../../support/files.js';
import { markProcess, processState, type ProcessMark } from '../../support/processes.js';
import { launch, type Launched } from './launch.js';
import type { Server, ServerContext, ServerName } from './server.js';

/** Room for Postgres to wait out the backends of a killed predecessor. */
const FIRST_START_TRIES = 8;
const RESTART_PAUSE_MS = 400;
const STOP_PATIENCE_MS = 15_000;
const MAX_LOG_BYTES = 20 * 2 ** 20;

/** A full disk must not keep a server from running, so notes about it are written if they can be. */
function ifWritable(write: () => void): void {
  try {
    write();
  } catch {
    return;
  }
}

const processFile = (home: string, name: ServerName): string => join(home, 'stack', `${name}.json`);

/** Ends a server that outlived the keeper before this one. */
export async function endOrphan(home: string, name: ServerName, server: Server): Promise<void> {
  const orphan = readOwnJson<ProcessMark>(processFile(home, name));
  if (!orphan || processState(orphan) !== 'alive') return;
  ifWritable(() => process.kill(orphan.pid, server.stopSignal));
  for (let waited = 0; processState(orphan) === 'alive'; waited += 50) {
    if (waited > STOP_PATIENCE_MS) ifWritable(() => process.kill(orphan.pid, 'SIGKILL'));
    await sleep(50);
  }
}

/** A server that is started again whenever it dies, until `stop`. */
export class KeptServer {
  /** Settles at its first start. */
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
      this.finished = this.keep(resolve).catch(reject);
    });
  }

  async stop(): Promise<void> {
    this.stopping = true;
    this.subprocess?.kill(this.server.stopSignal);
    const impatience = setTimeout(() => this.subprocess?.kill('SIGKILL'), STOP_PATIENCE_MS);
    await this.finished;
    clearTimeout(impatience);
  }

  private async keep(onReady: () => void): Promise<void> {
    let hasServed = false;
    for (let tries = 1; !this.stopping; tries++) {
      const lastWords = await this.runOnce(() => {
        hasServed = true;
        onReady();
      }).catch(messageOf);
      if (!hasServed && tries === FIRST_START_TRIES) {
        throw new EnvironmentError(
          `the embedded ${this.name} server does not start (its log is ${this.logFile}):\n${lastWords}`,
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
      ifWritable(() => this.server.whenReady?.(this.context));
      onReady();
    });
    const { pid, ended } = this.subprocess;
    if (pid) ifWritable(() => writePrivateJson(processFile(this.context.home, this.name), markProcess(pid)));
    return (await ended).lastWords;
  }

  private log(chunk: Buffer): void {
    ifWritable(() => {
      appendFileSync(this.logFile, chunk);
      if (statSync(this.logFile).size > MAX_LOG_BYTES) renameSync(this.logFile, `${this.logFile}.old`);
    });
  }
}
