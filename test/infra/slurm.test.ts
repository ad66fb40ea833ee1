import { readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { runMarginSeconds } from '../../solvers/run-margin.js';
import { makeProject, until } from '../support/cli.js';
import { ended, sleeper, started, startServing, workerEnvironment, writeSweep } from '../support/sweeps.js';
import { lacks, lacksRoot } from '../support/needs.js';
import { expectOneSoundRowEach } from './cluster/rows.js';
import { startSlurm } from './cluster/slurm.js';

const PROGRAMS = { slurmctld: 'slurmctld', slurmd: 'slurmd', sbatch: 'slurm-client', munged: 'munge' };

describe.skipIf(lacksRoot() || lacks(PROGRAMS))('slurm, on a real Slurm of one node', () => {
  const project = makeProject();
  const joinFile = join(project.home, 'join.json');
  const startUp = () => startServing(project, ['up', '--slots', '0', '--listen', '127.0.0.1']);
  let cluster, up, startSeconds, idleExit;

  beforeAll(async () => {
    [cluster, { command: up }] = await Promise.all([startSlurm(), startUp()]);
    // Times follow how long a worker needs to start on this machine now.
    const began = performance.now();
    await project.json(['worker', '--join', joinFile, '--idle-exit', '0.1']);
    startSeconds = (performance.now() - began) / 1000;
    idleExit = String(1.5 + startSeconds / 2);
  });
  afterAll(async () => {
    await cluster?.stop();
    up?.kill();
    await up;
  });

  /** A sweep with a pool of the same name. */
  async function submit(name: string, runs: number, seconds: number, time: number, solver = {}) {
    const file = writeSweep(
      project,
      name,
      [sleeper(project, seconds, { pool: name, ...solver }, name)],
      runs,
      { limits: { time } },
    );
    await project.json(['run', file, '--slots', '0', '--detach'], { HULLSWEEP_JOIN: joinFile });
  }

  function slurm(pool: string, args: string[], env = {}) {
    const command = project.hullsweep(
      ['slurm', '--pool', pool, '--cores', '1', '--poll', '0.3', '--json', ...args],
      { ...cluster.env, ...env },
    );
    let said = '';
    command.stderr.on('data', (chunk) => (said += chunk));
    return { command, says: (text: RegExp) => until(() => text.exec(said)) };
  }

  it('finishes a sweep across short jobs, through a cancel in mid-run and a restart of the command', async () => {
    // A job takes runs for as long as two of them last, so it does two at most.
    const runSeconds = 1.5 + startSeconds;
    const [runs, limit] = [5, 2 * runSeconds];
    await submit('naps', runs, runSeconds, limit);
    const wallTime = String(2 * runSeconds + limit + runMarginSeconds(limit));
    const args = [
      '--max-jobs',
      '2',
      '--wall-time',
      wallTime,
      '--idle-exit',
      idleExit,
      '--setup',
      'echo "set up $SLURM_JOB_ID"',
    ];
    const first = slurm('naps', args);
    const victim = await until(() => started(project)[0]);
    const environment = workerEnvironment(victim);
    const [, job] = /\0SLURM_JOB_ID=(\d+)/.exec(environment);
    const commandLines = project.processes().map(({ command }) => command);
    await cluster.call('scancel', job);

    const { postgresPassword } = JSON.parse(readFileSync(joinFile, 'utf8'));
    const script = await cluster.call('scontrol', 'write', 'batch_script', job, '-');
    expect(script).toContain('worker');
    expect([environment, script, ...commandLines].filter((text) => text.includes(postgresPassword))).toEqual(
      [],
    );

    await first.says(/(Submitted[^]*){3}/);
    first.command.kill('SIGKILL');
    // The second command's join file is gone before most of its jobs start.
    const second = slurm('naps', [...args, '--join', project.write('copy.json', readFileSync(joinFile))]);
    await second.says(/Adopted/);
    renameSync(join(project.folder, 'copy.json'), join(project.folder, 'moved.json'));
    let peakJobs = 0;
    await until(async () => {
      peakJobs = Math.max(peakJobs, (await cluster.jobs('pending,running')).size);
      return second.command.exitCode !== null;
    }, 150);
    const { exitCode, stdout, stderr } = await second.command;
    expect(exitCode, stderr).toBe(0);
    expect(peakJobs).toBe(2);
    const { adopted, submitted } = JSON.parse(stdout);
    expect(adopted.length).toBeGreaterThan(0);
    expect(submitted.length).toBeGreaterThan(0);

    expectOneSoundRowEach(await project.json(['results', 'naps']), runs);
    expect(started(project).filter(({ run }) => run === victim.run)).toHaveLength(2);
    expect([started(project).length, ended(project).length]).toEqual([runs + 1, runs]);
    await until(async () => (await cluster.liveJobs()).size === 0);
    const jobs = await cluster.jobs();
    expect(jobs.get(job)).toBe('CANCELLED');
    expect([...jobs.values()]).toContain('COMPLETED');
    expect(readFileSync(join(project.home, 'logs', `slurm-${job}.log`), 'utf8')).toContain(`set up ${job}`);
    expect(project.processes().filter(({ command }) => / worker |supervisor|sleeper/.test(command))).toEqual(
      [],
    );
  });

  it('asks for no more jobs than seats, none for a paused sweep, passes text as it is, and waits out an outage', async () => {
    await submit('seated', 6, 0, 5, { name: 'seated', seats: 2 });
    const comment = `a "b" 'c' \\d #e $(touch f)`;
    const { command, says } = slurm(
      'seated',
      ['--stay', '--partition', 'closed', `--sbatch=--comment ${comment}`],
      {
        SBATCH_PARTITION: 'main',
        SQUEUE_PARTITION: 'main',
      },
    );
    await says(/0 running, 2 queued \(PartitionDown\)/);
    const queued = [...(await cluster.liveJobs()).keys()];
    expect(queued).toHaveLength(2);

    // The printed script alone says the same to sbatch.
    const { script } = await project.json([
      'slurm',
      '--partition',
      'closed',
      `--sbatch=--comment=${comment}`,
      '--cores',
      '1',
      '--dry-run',
    ]);
    const byHand = await cluster.call('sbatch', '--parsable', project.write('job.sh', script));
    for (const id of [queued[0], byHand])
      expect(await cluster.call('squeue', '--noheader', `--job=${id}`, '--format=%k')).toBe(comment);

    await project.json(['pause', 'seated']);
    await says(/only paused ones/);
    expect([...(await cluster.liveJobs()).keys()]).toEqual([byHand]);
    await cluster.call('scancel', byHand);

    up.kill();
    await Promise.all([up, says(/waiting for Slurm or Postgres/)]);
    ({ command: up } = await startUp());
    await project.json(['cancel', 'seated']);
    await says(/"seated" has none/);
    command.kill('SIGINT');
    expect((await command).exitCode).toBe(130);
  });

  it('gives up, saying why, when its jobs could never do a run', async () => {
    await submit('stuck', 3, 0, 5);
    const before = (await cluster.jobs()).size;
    // A short lease is renewed often, and a worker's reason comes with it.
    const outcome = (...args: string[]) =>
      slurm('stuck', ['--max-jobs', '1', ...args], { HULLSWEEP_LEASE: '5' }).command;
    expect(await outcome('--wall-time', '15s')).toMatchObject({
      exitCode: 2,
      stderr: expect.stringMatching(/--wall-time: 15s is too short for 3 of the runs; give at least 1m/),
    });
    expect(await outcome('--partition', 'none')).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/invalid partition/i),
    });
    expect((await cluster.jobs()).size).toBe(before);

    expect(await outcome('--setup', 'no-such-module')).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/3 times in a row.*job \d+ failed/),
    });
    // As if the set-up had taken most of the wall time.
    const leaving = await outcome('--wall-time', '60s', '--idle-exit', idleExit, '--setup', 'SECONDS=50');
    expect(leaving).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/does not fit in the wall time[^]*3 times in a row/),
    });
    expect((await cluster.jobs()).size).toBe(before + 6);
    expect(await project.json(['results', 'stuck'])).toEqual([]);
  });
});
