import { afterAll, beforeAll, expect, it } from 'vitest';
import { submitSweep } from '../../client/submit/submit-sweep.js';
import { readSweep } from '../../sweep/read-sweep.js';
import { makeProject, until } from '../support/cli.js';
import { damageModel, refuseWrites } from '../support/store-faults.js';
import {
  gurobiStandIn,
  holdServices,
  sleeper,
  started,
  startServing,
  TINY_MODEL,
  writeSweep,
} from '../support/sweeps.js';

const project = makeProject();
const licence = gurobiStandIn(project.folder);
const env = { HULLSWEEP_LEASE: '4', ...licence.env };
let services;
beforeAll(async () => void (services = await holdServices(project)));
afterAll(() => services.close());

const verdictsOf = async (name: string) =>
  (await project.json(['results', name])).map((row) => `${row.instance} ${row.solver} ${row.verdict}`).sort();

it('sets aside a damaged model and a busy licence, does the other runs, and finishes once they are mended', async () => {
  project.write('other.yaml', TINY_MODEL.replace('upper: 10', 'upper: 11'));
  const solvers = [sleeper(project, 0), { solver: 'gurobi', version: '13.0.0' }];
  const file = writeSweep(project, 'hurt', solvers, 15, { instances: [{ files: '{tiny,other}.yaml' }] });
  await submitSweep(services, readSweep(`${project.folder}/${file}`));
  await damageModel(project, services, 'other');
  licence.fail('10009 Request denied: use limit (1) exceeded');

  const { exitCode, stderr } = await project.hullsweep(['run', file, '--slots', '2'], env);
  expect(stderr).toMatch(
    /30 runs are set aside: the stored file \S+ does not match its checksum.*run the sweep again/,
  );
  expect(stderr).toMatch(/30 runs are set aside: on \S+, the licence of gurobi is busy.*use limit.*seats/);
  expect(exitCode).toBe(1);
  expect(await verdictsOf('hurt')).toEqual(Array(15).fill('tiny sleeper optimal'));
  const { stdout } = await project.hullsweep(['status', 'hurt']);
  expect(stdout).toMatch(/15\/60 done.*stuck\n.*set aside.*\n.*set aside/);

  licence.recover();
  expect(await project.json(['run', file, '--slots', '2'], env)).toMatchObject({ done: 60, reused: 15 });
  expect((await verdictsOf('hurt')).filter((row) => !row.endsWith('optimal'))).toEqual([]);
  expect(await services.database.prisma.fault.count()).toBe(0);
});

it('stops solving when S3 refuses writes, and says so', async () => {
  const front = await refuseWrites(project, services);
  const file = writeSweep(project, 'refused', [sleeper(project, 0, {}, 'refused')], 50);
  const { exitCode, stderr } = await project.hullsweep(['run', file, '--slots', '2'], {
    ...env,
    ...front.env,
  });
  front.close();
  expect(stderr).toMatch(/50 runs are set aside: .*refuses writes \(AccessDenied \(403\).*s3:PutObject/);
  expect(exitCode).toBe(1);
  expect(started(project).filter(({ run }) => run.startsWith('refused')).length).toBeLessThanOrEqual(2);
  expect(await verdictsOf('refused')).toEqual([]);
});

it('gets back the window of chunks that have failed, and says so', async () => {
  await project.json(['cancel', 'refused']);
  const file = writeSweep(project, 'chunks', [sleeper(project, 0, {}, 'chunks')], 30);
  const run = project.hullsweep(['run', file, '--slots', '0'], env);
  // With no worker, the window is one chunk.
  const query = "ExecutionStatus = 'Running' AND WorkflowType = 'runChunkWorkflow'";
  async function openChunk(other?: string) {
    const sweep = await services.database.prisma.sweep.findUnique({ where: { name: 'chunks' } });
    for await (const { workflowId } of services.temporal.workflow.list({ query }))
      if (workflowId.includes(`/sweep-${sweep?.id}/`) && workflowId !== other) return workflowId;
  }
  const chunk = await until(() => openChunk());
  await services.temporal.workflow.getHandle(chunk).terminate();
  // A worker would widen the window, so it starts only once another chunk has taken the failed one's place.
  await until(() => openChunk(chunk));
  const { command: worker } = await startServing(project, ['worker', '--slots', '2'], env);
  const { exitCode, stderr } = await run;
  worker.kill('SIGINT');
  await worker;
  expect(exitCode).toBe(0);
  expect(stderr).toContain(`${chunk} has ended as TERMINATED`);
});
