import { execa } from 'execa';
import { EnvironmentError } from '../../support/errors.js';
import type { BatchJob, BatchSystem } from './batch-system.js';
import { JOIN_VARIABLE, jobScript, sbatchOptions, type WorkerJob } from './job-script.js';

const STATES: readonly (readonly [RegExp, BatchJob['state']])[] = [
  [/^(PENDING|CONFIGURING|REQUEUE|RESV_DEL_HOLD)/, 'queued'],
  [/^(FAILED|BOOT_FAIL|OUT_OF_MEMORY|DEADLINE)/, 'failed'],
  [/^(COMPLETED|CANCELLED|TIMEOUT|PREEMPTED|NODE_FAIL|REVOKED|SPECIAL_EXIT)/, 'ended'],
];

async function call(
  program: string,
  args: readonly string[],
  input = '',
  more: NodeJS.ProcessEnv = {},
): Promise<string> {
  // A user's defaults for squeue and scancel would hide jobs, or ask questions.
  const inherited = Object.entries(process.env).filter(([name]) => !/^(SQUEUE|SCANCEL)_/.test(name));
  const env = { ...Object.fromEntries(inherited), ...more };
  const { failed, code, stdout, stderr, shortMessage } = await execa(program, args, {
    input,
    env,
    extendEnv: false,
    reject: false,
    timeout: 120_000,
  });
  if (code === 'ENOENT')
    throw new EnvironmentError(
      `${program} was not found; run this command on a machine that can submit Slurm jobs`,
    );
  if (failed) throw new EnvironmentError(stderr.trim() || shortMessage);
  return stdout;
}

/** Slurm itself remembers the jobs, under `name`, so this command keeps no state to lose. */
export function slurm(name: string, job: WorkerJob, joinContent: string | undefined): BatchSystem {
  return {
    async submit() {
      // SBATCH_* variables outrank the script's lines, and only the command line outranks them.
      const args = [...sbatchOptions(job), `--job-name=${name}`, '--parsable'];
      const answer = await call('sbatch', args, jobScript(job, joinContent !== undefined), {
        [JOIN_VARIABLE]: joinContent,
      });
      const id = /^(\d+)(;.*)?$/m.exec(answer)?.[1];
      if (!id) throw new EnvironmentError(`sbatch gave no job id: ${answer}`);
      return id;
    },
    async list() {
      const answer = await call('squeue', [
        '--me',
        '--all',
        `--name=${name}`,
        '--states=all',
        '--noheader',
        '--sort=i',
        '--format=%i %T %r',
      ]);
      return [...answer.matchAll(/^(\d+) (\w+) (.*)$/gm)].map(([, id = '', word = '', reason = '']) => {
        const state = STATES.find(([pattern]) => pattern.test(word))?.[1] ?? 'running';
        return { id, state, detail: state === 'queued' ? reason : `${word}, ${reason}` };
      });
    },
    async cancel(ids) {
      if (ids.length > 0) await call('scancel', ['--quiet', ...ids]);
    },
  };
}
