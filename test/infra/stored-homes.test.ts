/** At a release, `HULLSWEEP_RECORD=VERSION` adds a home to the fixtures. None is ever changed or removed. */
import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { hasPendingRuns } from '../../store/progress.js';
import { readTemporalNames } from '../../store/dispatch/temporal-names.js';
import { findSweep } from '../../store/sweeps.js';
import { makeProject, until } from '../support/cli.js';
import { holdServices, startServing, writeSweep } from '../support/sweeps.js';

const FIXTURES = resolve('test/infra/fixtures');

it.runIf(process.env.HULLSWEEP_RECORD)('records a home with a finished sweep and one in flight', async () => {
  const project = makeProject();
  const finished = writeSweep(project, 'finished', ['scip'], 2, { reformulations: ['bigm', 'hull'] });
  await project.json(['run', finished]);
  await project.json(['run', finished, '--fresh']);
  const napper = {
    name: 'napper',
    command: ['sh', '-c', 'sleep 0.3; echo \'{"status": "optimal", "objective": 1}\' > "$0"', '{result}'],
  };
  const run = project.hullsweep(['run', writeSweep(project, 'in-flight', [napper], 40), '--slots', '2']);
  await until(async () =>
    (await project.hullsweep(['status', 'in-flight'])).stdout.match(/: ([3-9]|\d\d)\/40/),
  );
  run.kill('SIGKILL');
  const rows = {
    finished: await project.json(['results', 'finished', '--earlier']),
    'in-flight': await project.json(['results', 'in-flight']),
  };
  expect(rows['in-flight'].length).toBeLessThan(35);
  project.write('rows.json', JSON.stringify(rows));
  await until(() => project.processes().length === 0);
  const left = ['logs', 'stack', 'reports', 'postgres/postmaster.opts'].map(
    (path) => `--exclude=.hullsweep/${path}`,
  );
  await execa(
    'tar',
    ['-cf', join(FIXTURES, `home-${process.env.HULLSWEEP_RECORD}.tar.xz`), '-I', 'xz -9', ...left, '.'],
    { cwd: project.folder },
  );
});

it('has a stored home to open', () => expect(readdirSync(FIXTURES)).not.toEqual([]));

it.each(readdirSync(FIXTURES))(
  'opens %s whole, and finishes its sweep beside the workflow that was in flight',
  async (archive) => {
    const project = makeProject();
    await execa('tar', ['-xJf', join(FIXTURES, archive), '--no-same-owner'], { cwd: project.folder });
    const stored = JSON.parse(readFileSync(join(project.folder, 'rows.json'), 'utf8'));
    const services = await holdServices(project);
    expect(await project.json(['results', 'finished', '--earlier'])).toMatchObject(stored.finished);
    for (const artifact of stored.finished.flatMap((row) => row.artifacts))
      expect(await services.artifacts.get(artifact)).toHaveLength(artifact.bytes);

    const { id } = await findSweep(services.database, 'in-flight');
    // The stored workflow is named after the pool alone.
    const stale = services.temporal.workflow.getHandle(
      (await readTemporalNames(services.database)).dispatchWorkflowId(id, 'default'),
    );
    expect((await stale.describe()).status.name).toBe('RUNNING');
    const { command: worker } = await startServing(project, ['worker', '--slots', '2']);
    await until(async () => !(await hasPendingRuns(services.database, id)));
    const rows = await project.json(['results', 'in-flight']);
    expect(rows.map((row) => row.verdict)).toEqual(Array(40).fill('optimal'));
    for (const row of stored['in-flight'])
      expect(rows.find(({ run }) => run === row.run)).toMatchObject({
        ...row,
        referenceRun: expect.any(Number),
      });
    expect(await project.json(['run', 'in-flight.json'])).toMatchObject({ total: 40, reused: 40 });

    const longer = {
      ...JSON.parse(readFileSync(join(project.folder, 'finished.json'), 'utf8')),
      limits: { time: 600 },
    };
    project.write('longer.json', JSON.stringify({ ...longer, name: 'longer' }));
    expect(await project.json(['run', 'longer.json'])).toMatchObject({ total: 4, reused: 4 });
    expect(
      (await project.json(['results', 'longer'])).map((row) => [
        row.run,
        row.timeLimit,
        row.measuredTimeLimit,
      ]),
    ).toEqual(stored.finished.filter((row) => !row.superseded).map((row) => [row.run, 600, 60]));
    worker.kill('SIGTERM');
    expect(await worker).toMatchObject({ exitCode: 0, stderr: 'Finishing the runs in hand, then leaving.' });
    await services.close();
  },
);
