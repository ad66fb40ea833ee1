// Not execa: loading it would delay every start of the stack by a tenth of a second.
import { spawn, spawnSync } from 'node:child_process';
import type { Launch } from './server.js';

export function succeeds({ command: [program = '', ...args], user }: Launch): boolean {
  return spawnSync(program, args, { ...user, stdio: 'ignore' }).status === 0;
}

let canTieToParent: boolean | undefined;

/** Where the system allows it, the command gets `signal` when this process dies, even by `kill -9`. */
export function tiedToThisProcess(signal: string, command: readonly string[]): string[] {
  canTieToParent ??= succeeds({ command: ['setpriv', '--pdeathsig', 'KILL', 'true'] });
  return canTieToParent ? ['setpriv', '--pdeathsig', signal, ...command] : [...command];
}

export interface Launched {
  readonly pid: number | undefined;
  kill(signal: NodeJS.Signals): void;
  /** `outputTail` is the end of its output, or else how it ended. */
  readonly ended: Promise<{ failed: boolean; outputTail: string }>;
}

export interface LaunchOptions {
  /** The descriptor of a lock, which the process and its children then hold too. */
  readonly lock?: number;
  readonly input?: string;
  /** It is given each new chunk, and the output's tail: that chunk and the text just before it. */
  readonly onOutput?: (chunk: Buffer, tail: string) => void;
}

export function launch(
  { command, env, user }: Launch,
  { lock, input, onOutput }: LaunchOptions = {},
): Launched {
  const [program = '', ...args] = command;
  // A bare environment: the user's PG*, RCLONE_* and TEMPORAL_* settings are meant for other servers.
  const bare = { PATH: process.env.PATH, TMPDIR: process.env.TMPDIR, LC_ALL: 'C', ...env };
  const child = spawn(program, args, { ...user, stdio: ['pipe', 'pipe', 'pipe', lock], cwd: '/', env: bare });
  child.stdin?.on('error', () => undefined).end(input);
  let tail = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream?.on('data', (chunk: Buffer) => {
      tail = tail.slice(-1000) + chunk.toString();
      onOutput?.(chunk, tail);
    });
  }
  child.on('error', (error) => (tail += error.message));
  return {
    pid: child.pid,
    kill: (signal) => void child.kill(signal),
    ended: new Promise((resolve) =>
      child.once('close', (code, signal) =>
        resolve({ failed: code !== 0, outputTail: tail.trim() || `it ended with ${signal ?? code}` }),
      ),
    ),
  };
}
