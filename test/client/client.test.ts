import { execa } from 'execa';
import { expect, it } from 'vitest';
import { connect, InputError } from '../../client/index.js';
import { packageFile } from '../../support/package-files.js';
import { makeProject, until } from '../support/cli.js';
import { ended, sleeper, started, TINY_MODEL } from '../support/sweeps.js';

const project = makeProject({ 'tiny.yaml': TINY_MODEL });
const { folder, home } = project;
const sweepOf = (name: string, seconds: number) => ({
  name,
  instances: { files: 'tiny.yaml' },
  solvers: [sleeper(project, seconds, {}, name)],
  seeds: '1..3',
});

it('refuses a bad sweep before any service starts', async () => {
  const client = connect({ home });
  const refused = await client
    .submit({ ...sweepOf('bad', 0), reformulations: ['bgim'] }, { folder })
    .catch((error) => error);
  expect(refused).toBeInstanceOf(InputError);
  expect(refused.problems).toMatchObject([
    { place: 'reformulations[0]', cause: expect.stringContaining('"bigm"') },
  ]);
  await expect(client.sweeps()).rejects.toThrow('no sweep has been run here');
  expect(project.processes()).toEqual([]);
  await client.close();
});

it('submits, steers and follows a sweep, and stops all that it started', async () => {
  const client = connect({ home });
  const sweep = await client.submit(sweepOf('steered', 0), { folder });
  expect(await sweep.cancel()).toMatchObject({ state: 'cancelled', total: 3, done: 0 });
  await expect(sweep.wait()).rejects.toThrow('cancelled with 0 of 3 runs done');
  expect(await sweep.pause()).toMatchObject({ state: 'paused' });

  await client.startWorker({ slots: 1 });
  expect(await client.workers()).toMatchObject([{ slots: 1 }]);
  for await (const progress of sweep.follow()) {
    expect(progress).toMatchObject({ state: 'paused', done: 0 });
    break;
  }
  await sweep.resume();
  const states = [];
  for await (const { state } of sweep.follow()) states.push(state);
  expect(states.at(-1)).toBe('done');
  const seeds = [];
  for await (const { seed } of sweep.rows()) seeds.push(seed);
  expect(seeds).toEqual([1, 2, 3]);
  expect(ended(project)).toHaveLength(3);

  await client.close();
  expect(project.processes()).toEqual([]);
  await expect(sweep.status()).rejects.toThrow('the client is closed');
});

it('leaves no process when its program is killed in the middle of a run', async () => {
  const program = `const { connect } = await import(${JSON.stringify(packageFile('dist/client/index.js'))});
    await connect().run(${JSON.stringify(sweepOf('killed', 600))}, { slots: 1 });`;
  const child = execa(process.execPath, ['--input-type=module', '-e', program], {
    cwd: folder,
    env: { HULLSWEEP_HOME: home },
    reject: false,
  });
  await until(() => started(project).some(({ run }) => run.startsWith('killed')));
  child.kill('SIGKILL');
  await until(() => project.processes().length === 0);
  expect(ended(project)).toHaveLength(3);
});
