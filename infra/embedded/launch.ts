import { execa, execaSync, type Options, type Subprocess } from 'execa';
import type { Launch } from './server.js';

export const succeeds = ([program = '', ...args]: readonly string[]): boolean =>
  !execaSync(program, args, { stdio: 'ignore', reject: false }).failed;

let canTieToParent: boolean | undefined;

/** Where the system allows it, the command gets `signal` when this process dies, even by `kill -9`. */
export function tiedToThisProcess(signal: string, command: readonly string[]): string[] {
  canTieToParent ??= succeeds(['setpriv', '--pdeathsig', 'KILL', 'true']);
  return canTieToParent ? ['setpriv', '--pdeathsig', signal, ...command] : [...command];
}

interface LaunchOptions extends Pick<Options, 'input' | 'buffer' | 'killSignal' | 'forceKillAfterDelay'> {
  /** The descriptor of a lock, which the process and its children then hold too. */
  readonly lock?: number;
}

export type Launched = Omit<Subprocess<{ all: true }>, 'stdio'> &
  Promise<{ failed: boolean; all?: string; shortMessage?: string }>;

export function launch({ command, env }: Launch, { lock, ...options }: LaunchOptions = {}): Launched {
  const [program = '', ...args] = command;
  const subprocess = execa(program, args, {
    ...options,
    cwd: '/',
    // The user's PG*, RCLONE_* and TEMPORAL_* settings are meant for other servers.
    extendEnv: false,
    env: { PATH: process.env.PATH, TMPDIR: process.env.TMPDIR, LC_ALL: 'C', ...env },
    // execa takes any descriptor, but its types list only the first few.
    stdio: ['pipe', 'pipe', 'pipe', (lock as 3 | undefined) ?? 'ignore'],
    all: true,
    reject: false,
    cleanup: false,
  });
  return subprocess;
}
