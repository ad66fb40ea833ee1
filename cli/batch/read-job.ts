import { join, resolve } from 'node:path';
import { homeFolder } from '../../infra/home.js';
import type { WorkerJob } from '../../infra/batch/job-script.js';
import { InputError, type Problem } from '../../support/errors.js';
import { packageFile } from '../../support/package-files.js';
import { duration, pool } from '../../sweep/fields.js';
import { DEFAULT_POOL } from '../../sweep/solver-entry.js';
import { flagValue } from '../flags.js';
import type { SlurmOptions } from '../commands/slurm.js';

/** Options of sbatch that would break the count of jobs, their cores or their time, and what to do instead. */
const RESERVED: readonly (readonly [RegExp, string])[] = [
  [/^(--time(-min)?(=|$)|-t)/, 'use --wall-time'],
  [/^(--(cpus-per-task|ntasks|nodes)(=|$)|-[cnN])/, 'a job is one worker on one node; use --cores'],
  [/^(--array(=|$)|-a)/, 'use --max-jobs'],
  [/^(--output(=|$)|-o)/, 'use --logs'],
  [/^(--job-name(=|$)|-J)/, 'the name is how this command finds its jobs'],
  [
    /^--export(-file)?(=|$)/,
    'the environment carries the secrets to the workers; set variables with --setup',
  ],
  [/^(--(wrap|wait|test-only|clusters?)(=|$)|-[WM])/, 'this command could not follow such a job'],
];

/** `--qos high` and `-q high` become one word. */
const asOneWord = (option: string): string =>
  option
    .trim()
    .replace(/^(--[\w-]+) +/, '$1=')
    .replace(/^(-\w) +/, '$1');

export function readJob(options: SlurmOptions): WorkerJob {
  const { partition, account, program, cores } = options;
  const extraOptions = (options.sbatch ?? []).map(asOneWord);
  const logFolder = resolve(options.logs ?? join(homeFolder(), 'logs'));
  const problems: Problem[] = [];
  const words = {
    '--partition': [partition],
    '--account': [account],
    '--program': [program],
    '--logs': [logFolder],
    '--sbatch': extraOptions,
  };
  for (const [place, values] of Object.entries(words)) {
    if (values.some((value) => value !== undefined && /^$|\p{Cc}/u.test(value)))
      problems.push({ place, cause: 'expected one line of text' });
  }
  if (logFolder.includes('\\'))
    problems.push({ place: '--logs', cause: 'Slurm cannot write to a path with a backslash' });
  for (const option of extraOptions) {
    const mend = /^(-\w|--\w)/.test(option)
      ? RESERVED.find(([pattern]) => pattern.test(option))?.[1]
      : 'expected an option, such as --mem=64G';
    if (mend) problems.push({ place: '--sbatch', cause: `${JSON.stringify(option)}: ${mend}` });
  }
  if (problems.length > 0) throw new InputError(problems);
  return {
    pool: flagValue('--pool', pool, options.pool ?? DEFAULT_POOL),
    wallSeconds: Math.ceil(flagValue('--wall-time', duration, options.wallTime)),
    idleSeconds: flagValue('--idle-exit', duration, options.idleExit),
    program: program ? [program] : [process.execPath, packageFile('dist/cli/main.js')],
    setup: options.setup ?? [],
    partition,
    account,
    cores,
    extraOptions,
    logFolder,
  };
}
