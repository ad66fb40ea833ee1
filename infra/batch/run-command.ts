import { execa } from 'execa';
import { EnvironmentError } from '../../support/errors.js';

/** Some systems' commands wait for ever while their server is down. */
const TIMEOUT_MS = 120_000;

export interface CommandOutput {
  readonly stdout: string;
  readonly stderr: string;
  /** What the command said or how it ended, if it failed. */
  readonly failure?: string;
}

export interface CommandOptions {
  readonly input?: string;
  /** The whole environment. The default is that of this process. */
  readonly env?: NodeJS.ProcessEnv;
}

/** Runs one of a batch system's commands, without a shell. It rejects only if the command did not reach its end. */
export async function tryCommand(
  title: string,
  [program = '', ...args]: readonly string[],
  { input = '', env = process.env }: CommandOptions = {},
): Promise<CommandOutput> {
  const { code, exitCode, timedOut, stdout, stderr, shortMessage } = await execa(program, args, {
    input,
    env,
    extendEnv: false,
    reject: false,
    timeout: TIMEOUT_MS,
  });
  if (code === 'ENOENT') {
    throw new EnvironmentError(
      `${program} was not found; run this command on a machine that can submit ${title} jobs`,
    );
  }
  if (timedOut) throw new EnvironmentError(`${program} gave no answer within ${TIMEOUT_MS / 1000} s`);
  if (exitCode === undefined) throw new EnvironmentError(shortMessage);
  if (exitCode === 0) return { stdout, stderr };
  return { stdout, stderr, failure: stderr.trim() || stdout.trim() || `${program} exited with ${exitCode}` };
}

/** The standard output of a command that must succeed. */
export async function runCommand(...call: Parameters<typeof tryCommand>): Promise<string> {
  const { stdout, failure } = await tryCommand(...call);
  if (failure) throw new EnvironmentError(failure);
  return stdout;
}
