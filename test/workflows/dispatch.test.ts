/** At a release, `HULLSWEEP_RECORD=VERSION` adds the histories of the first test to the fixtures. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import proto from '@temporalio/proto';
import { DefaultLogger, Runtime, Worker } from '@temporalio/worker';
import { expect, it } from 'vitest';
import { readTemporalNames } from '../../store/temporal-names.js';
import { submitSweep } from '../../client/submit/submit-sweep.js';
import { wakeSweep } from '../../client/wake-sweep.js';
import { readProgress } from '../../store/progress.js';
import { setSweepState } from '../../store/sweeps.js';
import { readSweep } from '../../sweep/read-sweep.js';
import { makeProject, until } from '../support/cli.js';
import { holdServices, sleeper, started, startServing, writeSweep } from '../support/sweeps.js';

const FIXTURES = 'test/workflows/fixtures';
const { History } = proto.temporal.api.history.v1;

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
  const dispatcher = temporal.workflow.getHandle(
    (await readTemporalNames(database)).dispatchWorkflowId(sweepId, 'default'),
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

  if (process.env.HULLSWEEP_RECORD) {
    const histories = [];
    for await (const { workflowId, history } of temporal.workflow.list().intoHistories()) {
      histories.push({
        workflowId,
        history: Buffer.from(History.encode(history).finish()).toString('base64'),
      });
    }
    writeFileSync(
      join(FIXTURES, `${process.env.HULLSWEEP_RECORD}.json.gz`),
      gzipSync(JSON.stringify(histories)),
    );
  }
  await services.close();
});

it('replays the histories of every release', async () => {
  Runtime.install({ logger: new DefaultLogger('ERROR') });
  const histories = readdirSync(FIXTURES)
    .flatMap((file) => JSON.parse(String(gunzipSync(readFileSync(join(FIXTURES, file))))))
    .map(({ workflowId, history }) => ({
      workflowId,
      history: History.decode(Buffer.from(history, 'base64')),
    }));
  const events = histories.flatMap(({ history }) => history.events);
  expect(events.some((event) => event.workflowExecutionContinuedAsNewEventAttributes)).toBe(true);
  expect(events.some((event) => event.signalExternalWorkflowExecutionInitiatedEventAttributes)).toBe(true);

  const errors = [];
  for await (const { error } of Worker.runReplayHistories(
    { workflowBundle: { codePath: 'dist/workflow-bundle.js' } },
    histories,
  ))
    errors.push(error);
  expect(errors).toEqual(histories.map(() => undefined));
});
