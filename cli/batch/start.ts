import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { homeFolder } from '../../infra/home.js';
import { openServices, usesEmbeddedStack } from '../../infra/services.js';
import { jobScript } from '../../infra/batch/job-script.js';
import { EnvironmentError, InputError } from '../../support/errors.js';
import { readTextFile } from '../../support/text-file.js';
import { duration } from '../../sweep/fields.js';
import { flagValue } from '../flags.js';
import { interruption } from '../interruption.js';
import { count, print, say } from '../output.js';
import type { SlurmOptions } from '../commands/slurm.js';
import { readJob } from './read-job.js';

export async function startJobs(options: SlurmOptions): Promise<void> {
  const job = readJob(options);
  const pollSeconds = flagValue('--poll', duration, options.poll);
  const homeJoinFile = !options.join && usesEmbeddedStack() ? join(homeFolder(), 'join.json') : undefined;
  const joinFile = options.join || homeJoinFile || process.env.HULLSWEEP_JOIN;
  if (options.dryRun) {
    const script = jobScript(job, Boolean(joinFile));
    return print(options, { script }, script);
  }
  if (homeJoinFile && !existsSync(homeJoinFile)) {
    const cause =
      'there is no join file; first start `hullsweep up --listen ADDRESS` here, or give --join, or set outside services';
    throw new InputError({ file: homeJoinFile, cause });
  }
  // Taking the workers' own way in shows that it is open before any job waits in the queue for it.
  if (joinFile) process.env.HULLSWEEP_JOIN = joinFile;
  const signal = interruption();
  const [{ Allocator }, { slurm }] = await Promise.all([
    import('../../infra/batch/allocator.js'),
    import('../../infra/batch/slurm.js'),
  ]);
  const services = await openServices(['database']).catch((error: unknown) => {
    if (!joinFile || !(error instanceof EnvironmentError)) throw error;
    throw new EnvironmentError(
      `${error.message}; is the \`hullsweep up --listen\` that wrote ${joinFile} still running?`,
    );
  });
  try {
    const { database } = services;
    if (!options.logs) mkdirSync(job.logFolder, { recursive: true });
    const name = `hullsweep-${(await database.prisma.installation.findFirstOrThrow()).id}-${job.pool}`;
    const batch = slurm(name, job, joinFile ? readTextFile(joinFile) : undefined);
    const allocator = new Allocator(
      database,
      batch,
      { ...job, maxJobs: options.maxJobs, pollSeconds, stay: options.stay ?? false },
      say,
    );
    if (!(await allocator.serve(signal))) {
      say(
        `The jobs go on until they are idle. Run this command again to adopt them, or end them: scancel --me --name ${name}`,
      );
      throw signal.reason;
    }
    const { submitted, adopted } = allocator;
    print(
      options,
      { pool: job.pool, submitted, adopted },
      `The pool "${job.pool}" has no runs left; ${count(submitted.length, 'job')} submitted.`,
    );
  } finally {
    await services.close();
  }
}
