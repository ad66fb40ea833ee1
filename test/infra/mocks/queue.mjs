/** What the mocks share: a queue of jobs, one file each in the folder MOCK_QUEUE. */
import { spawn } from 'node:child_process';
import { existsSync, openSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const folder = process.env.MOCK_QUEUE;

export const [program, ...args] = process.argv.slice(2);

/** The test sets a condition by creating a file of its name. */
export const is = (condition) => existsSync(join(folder, condition));

export function fail(message, status = 1) {
  console.error(message);
  process.exit(status);
}

/** `arity` has each flag of the manual that the mock knows, and whether it takes a value. Any other is refused. */
export function parseFlags(words, arity) {
  const [flags, operands] = [{}, []];
  for (let at = 0; at < words.length; at++) {
    const [, flag = words[at], attached] = /^(--[\w-]+)=(.*)$/s.exec(words[at]) ?? [];
    if (!flag.startsWith('-')) operands.push(flag);
    else if (flag in arity) flags[flag] = arity[flag] ? (attached ?? words[++at]) : true;
    else fail(`${program}: invalid option ${flag}`, 2);
  }
  return { flags, operands };
}

/** The words of the script's lines that begin with `prefix`, up to its first command. */
export function directives(script, prefix) {
  const lines = script.split('\n');
  return lines
    .slice(
      0,
      lines.findIndex((line) => !line.startsWith('#')),
    )
    .filter((line) => line.startsWith(`${prefix} `))
    .flatMap((line) => line.match(/"[^"]*"|\S+/g).slice(1))
    .map((word) => word.replace(/^"|"$/g, ''));
}

/** Oldest first. A job's state is queued, running, done, failed or cancelled. */
export function readJobs() {
  return readdirSync(folder)
    .filter((name) => name.endsWith('.json'))
    .map((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')))
    .sort((a, b) => a.serial - b.serial);
}

export const isLive = ({ state }) => state === 'queued' || state === 'running';

function save(job) {
  const file = join(folder, `${job.serial}.json`);
  writeFileSync(`${file}.draft`, JSON.stringify(job));
  renameSync(`${file}.draft`, file);
}

/** `describe` is given the job's serial number. The job stays queued, unless the condition `runs` is set. */
export function submit(describe) {
  const serial = readJobs().length + 1;
  const { command, env, log, ...job } = { serial, state: 'queued', args, ...describe(serial) };
  if (command && is('runs')) {
    const output = openSync(log, 'a');
    const stdio = ['ignore', output, output];
    const child = spawn(command[0], command.slice(1), { env, cwd: '/', stdio, detached: true });
    child.unref();
    Object.assign(job, { state: 'running', pid: child.pid });
  }
  save(job);
  return job;
}

export function cancel(job, more = {}) {
  save({ ...job, ...more, state: 'cancelled' });
  if (job.pid && existsSync(`/proc/${job.pid}`)) process.kill(job.pid, 'SIGTERM');
}
