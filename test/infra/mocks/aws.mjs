/** `aws batch`, after the reference of the AWS command line. It knows the text output of two queries. */
import { join } from 'node:path';
import { args, cancel, fail, is, isLive, parseFlags, readJobs, submit } from './queue.mjs';

const STATUS = {
  queued: 'RUNNABLE',
  running: 'RUNNING',
  done: 'SUCCEEDED',
  failed: 'FAILED',
  cancelled: 'FAILED',
};
const FLAGS = {
  'submit-job': { '--cli-input-json': 1 },
  'list-jobs': { '--job-queue': 1, '--filters': 1 },
  'terminate-job': { '--job-id': 1, '--reason': 1 },
};

if (is('down')) fail('Could not connect to the endpoint URL', 255);
const [, operation, ...rest] = args;
const { flags } = parseFlags(rest, { '--query': 1, '--output': 1, ...FLAGS[operation] });

if (operation === 'submit-job') {
  const { jobName, jobQueue, containerOverrides } = JSON.parse(flags['--cli-input-json']);
  if (containerOverrides.resourceRequirements.some(({ value }) => typeof value !== 'string'))
    fail(
      'Parameter validation failed: Invalid type for parameter containerOverrides.resourceRequirements',
      252,
    );
  const { id } = submit((serial) => ({
    id: `876da822-4198-45f2-a252-${String(serial).padStart(12, '0')}`,
    name: jobName,
    queue: jobQueue,
    script: containerOverrides.command.at(-1),
    command: containerOverrides.command,
    // The test's own variables stand for the job definition's.
    env: process.env,
    log: join(process.env.MOCK_QUEUE, `${serial}.log`),
  }));
  console.log(id);
} else if (operation === 'list-jobs') {
  const name = /^name=JOB_NAME,values=(.+)$/.exec(flags['--filters'] ?? '')?.[1];
  for (const job of readJobs().filter(({ queue }) => queue === flags['--job-queue'])) {
    // Without a filter, only running jobs are listed.
    if (name ? job.name !== name : job.state !== 'running') continue;
    const reason = job.reason ?? (job.state === 'failed' ? 'Essential container in task exited' : 'None');
    console.log([job.id, STATUS[job.state], reason].join('\t'));
  }
} else {
  const job = readJobs().find(({ id }) => id === flags['--job-id']);
  if (isLive(job)) cancel(job, { reason: flags['--reason'] });
}
