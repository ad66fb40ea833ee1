import { join } from 'node:path';
import { expect, it } from 'vitest';
import { restartLostWorkflows } from '../../client/restart-lost-workflows.js';
import { submitSweep } from '../../client/submit/submit-sweep.js';
import { wakeSweep } from '../../client/wake-sweep.js';
import { listDispatchGroups } from '../../store/dispatch/dispatch-groups.js';
import { readTemporalNames } from '../../store/dispatch/temporal-names.js';
import { readSweep } from '../../sweep/read-sweep.js';
import { makeProject, until } from '../support/cli.js';
import { holdServices, sleeper, writeSweep } from '../support/sweeps.js';

it('wakes the sweeps that it finds, and of later ones only those that nothing has started', async () => {
  const project = makeProject();
  const services = await holdServices(project);
  const names = await readTemporalNames(services.database);
  async function submit(name: string, { wake }: { wake: boolean }) {
    const file = join(project.folder, writeSweep(project, name, [sleeper(project, 0)], 1));
    const { sweepId } = await submitSweep(services, readSweep(file));
    if (wake) await wakeSweep(services, sweepId);
    return sweepId;
  }
  async function wakings(sweepId: number) {
    const [group] = await listDispatchGroups(services.database, sweepId);
    const handle = services.temporal.workflow.getHandle(names.dispatchWorkflowId(sweepId, group));
    const { events } = await handle.fetchHistory().catch(() => ({ events: [] }));
    return events.filter((event) => event.workflowExecutionSignaledEventAttributes).length;
  }

  const earlier = await submit('earlier', { wake: true });
  const [stop, warnings] = [new AbortController(), []];
  const watching = restartLostWorkflows(services, {
    signal: stop.signal,
    warn: (text) => warnings.push(text),
  });
  await until(async () => (await wakings(earlier)) === 2);
  const started = await submit('started', { wake: true });
  const abandoned = await submit('abandoned', { wake: false });
  await until(() => wakings(abandoned));
  stop.abort();
  await watching;
  expect(await Promise.all([earlier, started, abandoned].map(wakings))).toEqual([2, 1, 1]);
  expect(warnings).toEqual([]);
  await services.close();
});
