/** bsub, bjobs and bkill, after LSF's command reference and the output that its users have published. */
import { readFileSync } from 'node:fs';
import {
  args,
  cancel,
  directives,
  fail,
  is,
  isLive,
  parseFlags,
  program,
  readJobs,
  submit,
} from './queue.mjs';

const STATUS = { queued: 'PEND', running: 'RUN', done: 'DONE', failed: 'EXIT', cancelled: 'EXIT' };

// The status of an outage is also that of an empty listing.
if (is('down')) fail('Failed in an LSF library call: LIM is down; try later', 255);

if (program === 'bsub') {
  const script = readFileSync(0, 'utf8');
  const arity = { '-J': 1, '-n': 1, '-o': 1, '-P': 1, '-q': 1, '-R': 1, '-rn': 0, '-W': 1 };
  const { flags } = parseFlags([...directives(script, '#BSUB'), ...args], arity);
  const { id } = submit((serial) => ({
    id: String(serial),
    name: flags['-J'],
    script,
    command: ['bash', '-c', script],
    env: process.env,
    log: flags['-o'].replace('%J', serial),
  }));
  console.log(
    `Job <${id}> is submitted to ${flags['-q'] ? `queue <${flags['-q']}>` : 'default queue <normal>'}.`,
  );
} else if (program === 'bjobs') {
  const { flags } = parseFlags(args, { '-a': 0, '-J': 1, '-noheader': 0, '-o': 1 });
  const jobs = readJobs().filter(
    (job) => (flags['-J'] ?? job.name) === job.name && (flags['-a'] || isLive(job)),
  );
  if (jobs.length === 0) fail(`Job <${flags['-J']}> is not found`, 255);
  const [, fields, delimiter = ' '] = /^(.*?)(?: delimiter=['"](.)['"])?$/.exec(flags['-o']);
  if (!flags['-noheader']) console.log(fields.toUpperCase().replaceAll(' ', delimiter));
  for (const { id, state } of jobs) {
    const reason = state === 'cancelled' ? 'TERM_OWNER: job killed by owner' : '-';
    const values = { jobid: id, stat: STATUS[state], exit_reason: reason };
    console.log(
      fields
        .split(' ')
        .map((field) => values[field])
        .join(delimiter),
    );
  }
} else {
  for (const id of parseFlags(args, {}).operands) {
    const job = readJobs().find((known) => known.id === id);
    if (!isLive(job)) fail(`Job <${id}>: Job has already finished`, 255);
    cancel(job);
    console.log(`Job <${id}> is being terminated`);
  }
}
