import { join } from 'node:path';
import { expect, it } from 'vitest';
import { listDispatchGroups } from '../../store/dispatch/dispatch-groups.js';
import { readTemporalNames } from '../../store/dispatch/temporal-names.js';
import { submitSweep } from '../../client/submit/submit-sweep.js';
import { wakeSweep } from '../../client/wake-sweep.js';
import { readProgress } from '../../store/progress.js';
import { setSweepState } from '../../store/sweeps.js';
import { readSweep } from '../../sweep/read-sweep.js';
import { makeProject, until } from '../support/cli.js';
import { holdServices, sleeper, started, startServing, writeSweep } from '../support/sweeps.js';

it('dispatches every run once through continue-as-new, a pause, and the loss of its workflow', async () => {
  const project = makeProject();
  const services = await holdServices(project);
  const { database, temporal } = services;
  await startServing(project, ['up', '--slots', '0']);
  const { sweepId } = await submitSweep(
    services,
    readSweep(join(project.folder, writeSweep(project, 'long', [sleeper(project, 0.1)], 120))),
  );
  await wakeSweep(services, sweepId);
  const [group] = await listDispatchGroups(database, sweepId);
  const dispatcher = temporal.workflow.getHandle(
    (await readTemporalNames(database)).dispatchWorkflowId(sweepId, group),
  );
  const { runId: firstRun } = await dispatcher.describe();
  // With no worker its chunks stay open, and signals lengthen its history until it continues as new.
  await until(async () => {
    for (let signals = 0; signals < 100; signals++) await dispatcher.signal('wake');
    return (await dispatcher.describe()).runId !== firstRun;
  }, 150);

  const done = async () => (await readProgress(database, sweepId)).done;
  await startServing(project, ['worker', '--slots', '2']);
  await until(async () => (await done()) > 20);
  for (const state of ['paused', 'running'] as const) {
    await setSweepState(database, sweepId, state);
    await wakeSweep(services, sweepId);
    if (state === 'paused') await until(async () => (await readProgress(database, sweepId)).running === 0);
  }
  const resumedAt = await done();
  await until(async () => (await done()) > resumedAt + 5);
  await dispatcher.terminate();
  await wakeSweep(services, sweepId, { onlyLost: true });
  await dispatcher.result();
  expect(await done()).toBe(120);
  expect(started(project)).toHaveLength(120);
  await services.close();
});
