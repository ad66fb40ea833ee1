import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { changedPrograms } from '../../client/changed-programs.js';
import { formerRunIdentity } from '../../sweep/identity.js';
import { HEAD_ADDRESS, makeNetwork } from '../infra/cluster/machines.js';
import { makeProject, until } from '../support/cli.js';
import { lacks, lacksRoot } from '../support/needs.js';
import { holdServices, TINY_MODEL } from '../support/sweeps.js';

const STUDY = `name: own
instances: [{ pyomo: models.py:build, n: 2..3, family: jobs }]
reformulations:
  - { name: bigm, label: Big-M }
  - { name: right, pyomo: gdp.right, import: right.py }
  - { name: wrong, pyomo: gdp.wrong, import: wrong.py }
  - { module: ours.mjs }
seeds: 0..1
`;

/** Shortest first, of the durations 4, 2 and 7. */
const OPTIMA = { 'jobs-n2': 2 + 6, 'jobs-n3': 2 + 6 + 13 };

function makeStudy() {
  const project = makeProject({ 'own.yaml': STUDY });
  cpSync('test/sweep/fixtures/study', project.folder, { recursive: true });
  return project;
}

function expectJudged(rows) {
  for (const { instance, reformulation, verdict, objective } of rows) {
    if (reformulation === 'wrong') expect(verdict).toBe('invalid-solution');
    else
      expect({ verdict, objective }).toEqual({
        verdict: 'optimal',
        objective: expect.closeTo(OPTIMA[instance], 4),
      });
  }
}

describe('a study of the user’s own', () => {
  const project = makeStudy();
  const run = (file: string) => project.json(['run', file, '--slots', '2']);
  const edit = (file: string, from: string, to: string) =>
    project.write(file, readFileSync(join(project.folder, file), 'utf8').replace(from, to));
  let services;
  const changesOf = async (name: string) =>
    changedPrograms(
      services.database,
      (await services.database.prisma.sweep.findUnique({ where: { name } })).id,
    );

  beforeAll(async () => void (services = await holdServices(project)));
  afterAll(() => services.close());

  it('catches the wrong transformation on every instance, and builds once for both seeds', async () => {
    expect(await run('own.yaml')).toMatchObject({ total: 16, done: 16 });
    const rows = await project.json(['results', 'own']);
    expectJudged(rows);
    expect(rows.filter(({ reformulation }) => reformulation === 'wrong')).toHaveLength(4);
    expect(rows[0]).toMatchObject({ family: 'jobs', parameters: { n: 2 } });
    expect(await services.database.prisma.build.count()).toBe(2 * 3);
    expect(existsSync(join(project.folder, '__pycache__'))).toBe(false);
  });

  it('solves only the runs of the file that was edited, and nothing for a new name', async () => {
    edit('wrong.py', 'slack=0.01', 'slack=0');
    expect(await changesOf('own')).toEqual([
      { axis: 'reformulation', name: 'wrong', cause: expect.stringContaining('wrong.py has changed') },
    ]);
    edit('own.yaml', 'name: right', 'name: mine');
    expect(await run('own.yaml')).toMatchObject({ total: 16, reused: 12 });
    const rows = await project.json(['results', 'own']);
    expect(new Set(rows.map(({ reformulation, verdict }) => `${reformulation} ${verdict}`))).toEqual(
      new Set(['bigm optimal', 'mine optimal', 'wrong optimal', 'ours optimal']),
    );
    expect(await changesOf('own')).toEqual([]);
  });

  it('gives a command its option and its instance, and reads new metrics from the stored logs', async () => {
    // Two names for one model, which must not share a run.
    project.write('data/box-1.yaml', TINY_MODEL);
    project.write('data/box-2.yaml', TINY_MODEL);
    project.write(
      'echo.sh',
      `echo "depth $2 size $3"; echo '{"status": "stopped", "metrics": {"calls": 5}}' > "$1"`,
    );
    const sweep = {
      instances: { files: 'data/box-*.yaml', pattern: 'box-{size}' },
      solvers: {
        name: 'echo',
        command: ['sh', 'echo.sh', '{result}', '{depth}', '{size}'],
        grid: { depth: '3..4' },
      },
      metrics: { size: { log: String.raw`size (\d+)` } },
    };
    project.write('echo.json', JSON.stringify(sweep));
    await run('echo.json');
    const metrics = { ...sweep.metrics, seen: { log: String.raw`depth (\d+)` } };
    project.write('echo.json', JSON.stringify({ ...sweep, metrics }));
    expect(await run('echo.json')).toMatchObject({ total: 4, reused: 4 });
    const rows = await project.json(['results', 'echo']);
    expect(rows).toHaveLength(4);
    for (const { options, parameters, metrics: found } of rows)
      expect(found).toMatchObject({ seen: options.depth, size: parameters.size, calls: 5, variables: 3 });

    edit('echo.sh', '5', '6');
    expect((await changesOf('echo')).map(({ name }) => name)).toEqual(['echo:depth=3', 'echo:depth=4']);
  });

  it('judges again without solving when the tolerance of the check changes, also for a run of 0.1.0', async () => {
    project.write(
      'loose.sh',
      `echo '{"status": "optimal", "objective": 0.999, "values": {"x": 0.999, "Low": 1, "High": 0}}' > "$1"`,
    );
    const solvers = { name: 'loose', command: ['sh', 'loose.sh', '{result}'] };
    const runWith = (check: number) =>
      run(
        project.write(
          'check.json',
          JSON.stringify({ instances: { files: 'data/box-1.yaml' }, solvers, tolerances: { check } }),
        ),
      );
    const row = async () => (await project.json(['results', 'check']))[0];
    await runWith(1e-6);
    const { run: id, verdict } = await row();
    expect(verdict).toBe('invalid-solution');

    const { prisma } = services.database;
    const stored = await prisma.run.findUnique({ where: { id } });
    const identity = formerRunIdentity({
      ...stored,
      limits: { seconds: stored.timeLimit, memoryBytes: null },
    });
    expect(identity).not.toBe(stored.identity);
    await prisma.run.update({ where: { id }, data: { identity } });
    await services.database.query(
      readFileSync('prisma/migrations/0016_check_out_of_identity/migration.sql', 'utf8'),
    );
    await runWith(1e-2);
    expect(await row()).toMatchObject({ run: id, verdict: 'optimal' });
  });
});

const PROGRAMS = { ip: 'iproute2', nsenter: 'util-linux', mount: 'mount' };

it.skipIf(lacksRoot() || lacks(PROGRAMS))(
  'a joined worker that cannot see the folder runs the study',
  async () => {
    const project = makeStudy();
    const env = { HULLSWEEP_HOME: project.home };
    const {
      head,
      nodes: [node],
    } = await makeNetwork('node');
    try {
      const up = head.hullsweep(
        ['up', '--slots', '0', '--listen', HEAD_ADDRESS, '--advertise', HEAD_ADDRESS],
        env,
      );
      await until(() => existsSync(join(project.home, 'join.json')) || up.exitCode !== null);
      const joinFile = join(project.folder, 'join.json');
      await node.call('mount', '-t', 'tmpfs', 'empty', project.folder);
      writeFileSync(node.root + joinFile, readFileSync(join(project.home, 'join.json')));
      expect(existsSync(node.root + join(project.folder, 'models.py'))).toBe(false);
      node.hullsweep(['worker', '--slots', '2', '--join', joinFile], env);

      const sweep = project.write('own.yaml', STUDY.replace('2..3', '3').replace('0..1', '0'));
      const { exitCode, stderr } = await head.hullsweep(['run', sweep, '--slots', '0'], env);
      expect(exitCode, stderr).toBe(0);
      const rows = JSON.parse((await head.hullsweep(['results', 'own', '--json'], env)).stdout);
      expect(rows.map(({ host }) => host)).toEqual(Array(4).fill('node'));
      expectJudged(rows);
    } finally {
      await Promise.all([head, node].map((machine) => machine.stop()));
    }
  },
);
