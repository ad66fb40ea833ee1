import { execa } from 'execa';
import { chmodSync, existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { demandOf, jobsToSubmit } from '../../infra/batch/demand.js';
import { JOIN_VARIABLE } from '../../infra/batch/job-secrets.js';
import { makeProject } from '../support/cli.js';

describe('slurm, before it submits', () => {
  const project = makeProject();

  it('prints a script that keeps text as text, and hands the join file to the worker alone', async () => {
    const program = project.write(
      `it's $(a) "worker"`,
      `#!/bin/sh\necho "$@"; cat /dev/fd/3; echo "[$${JOIN_VARIABLE}] $LOADED"\n`,
    );
    chmodSync(program, 0o755);
    const args = [
      '--program',
      program,
      '--account',
      'a $(b)',
      '--wall-time',
      '90m',
      '--setup',
      'export LOADED=$((1 + 1))',
      '--setup',
      'SECONDS=400',
    ];
    const { stdout: script } = await project.hullsweep(['slurm', '--dry-run', ...args]);
    expect(script).toContain('\n#SBATCH "--account=a $(b)"\n#SBATCH --time=90\n');
    const { stdout } = await execa('bash', [project.write('job.sh', script)], {
      env: { [JOIN_VARIABLE]: '{"key": "$x\\n"}' },
    });
    expect(stdout).toMatch(
      /^worker --pool=default --slots=4 --idle-exit=120 --wall-time=(5000|4999) --join=\/dev\/fd\/3\n\{"key": "\$x\\n"\}\n\[\] 2$/,
    );
    expect(existsSync(project.home)).toBe(false);
  });

  it('puts no setting of outside services in the script', async () => {
    const env = {
      DATABASE_URL: 'postgres://u:secret@127.0.0.1:1/d',
      TEMPORAL_ADDRESS: '127.0.0.1:1',
      HULLSWEEP_S3_URL: 'http://127.0.0.1:1/b',
    };
    const { script } = await project.json(['slurm', '--dry-run'], env);
    expect(script).toContain(' worker ');
    expect(script).not.toMatch(/secret|--join/);
  });

  it('refuses a second line and options that it could not follow, all at once', async () => {
    const { exitCode, stderr } = await project.hullsweep([
      'slurm',
      '--partition',
      'a\nreboot',
      '--sbatch=-t 5',
      '--sbatch=--array=1-9',
      '--sbatch=mem',
    ]);
    expect(exitCode).toBe(2);
    expect(stderr.split('\n')).toEqual(
      [/--partition: expected one line/, /use --wall-time/, /use --max-jobs/, /expected an option/].map(
        (line) => expect.stringMatching(line),
      ),
    );
  });

  it('says how to get a join file', async () => {
    expect(await project.hullsweep(['slurm'])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('up --listen'),
    });
  });
});

describe('the jobs to submit, at 4 cores and an hour each, and 10 at most', () => {
  const group = { licence: 'scip', timeLimit: 300, waiting: 0, running: 0, freeSeats: null };

  it.each([
    ['as many as the runs fill', [{ waiting: 9 }], 0, 0, 3],
    ['no more than the limit', [{ waiting: 900, running: 24 }], 6, 0, 4],
    ['none for runs that other workers hold', [{ running: 50 }], 0, 0, 0],
    ['one for a run left over beside them', [{ waiting: 1, running: 50 }], 0, 0, 1],
    ['and no second while that one starts', [{ waiting: 1, running: 50 }], 1, 1, 0],
    [
      'by the seats that time limits share',
      [
        { waiting: 50, freeSeats: 4 },
        { waiting: 50, timeLimit: 60, freeSeats: 4 },
      ],
      0,
      0,
      1,
    ],
    [
      'by the seats of each licence',
      [
        { waiting: 50, freeSeats: 4 },
        { waiting: 50, licence: 'baron', freeSeats: 1 },
      ],
      0,
      0,
      2,
    ],
    ['none for a seat that is free between two runs', [{ waiting: 50, running: 3, freeSeats: 1 }], 1, 0, 0],
    ['none for runs that are too long', [{ waiting: 2 }, { waiting: 50, timeLimit: 3500 }], 0, 0, 1],
    ['fewer as the runs end', [{ waiting: 1, running: 4 }], 5, 4, -3],
  ])('%s', (_name, groups, jobs, starting, expected) => {
    const demand = demandOf(
      groups.map((own) => ({ ...group, ...own })),
      3600,
    );
    expect(jobsToSubmit(demand, { jobs, starting }, 4, 10) + 0).toBe(expected);
  });
});
