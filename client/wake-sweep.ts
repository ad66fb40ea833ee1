import { WorkflowNotFoundError } from '@temporalio/client';
import { readTemporalNames } from '../store/temporal-names.js';
import { listLanes } from '../store/dispatch-groups.js';
import { hasPendingRuns } from '../store/progress.js';
import type { dealLane } from '../workflows/dispatch-runs.js';
import type { Services } from '../infra/services.js';

type Orchestration = Services<'database' | 'temporal'>;

/** Calls to a server that is away must fail, so that the caller can try again. */
const promptly = <T>({ temporal }: Orchestration, call: () => Promise<T>): Promise<T> =>
  temporal.withDeadline(Date.now() + 15_000, call);

const unlessGone = (error: unknown): undefined => {
  if (error instanceof WorkflowNotFoundError) return undefined;
  throw error;
};

/**
 * Tells a sweep's workflows that it has changed in Postgres, starting those that have runs to deal.
 * Postgres holds all that matters, so this mends a sweep whose workflows were lost or never started.
 * With `onlyLost`, workflows that are running are left alone.
 */
export async function wakeSweep(
  services: Orchestration,
  sweepId: number,
  { onlyLost = false } = {},
): Promise<void> {
  const { database, temporal } = services;
  const names = await readTemporalNames(database);
  for (const lane of await listLanes(database, sweepId)) {
    const workflowId = names.laneWorkflow(sweepId, lane);
    const handle = temporal.workflow.getHandle(workflowId);
    if (!(await hasPendingRuns(database, sweepId, lane))) {
      if (!onlyLost) await promptly(services, () => handle.signal('wake')).catch(unlessGone);
      continue;
    }
    const running =
      onlyLost &&
      (await promptly(services, () => handle.describe()).catch(unlessGone))?.status.name === 'RUNNING';
    if (running) continue;
    await promptly(services, () =>
      temporal.workflow.signalWithStart<typeof dealLane>('dealLane', {
        workflowId,
        taskQueue: names.controlQueue,
        args: [sweepId, lane],
        signal: 'wake',
      }),
    );
  }
}

/**
 * Has the workflows of a sweep that is over end now, and waits a moment for that. Left open, they would
 * look for this process at the sweep's next start, and hold it up.
 */
export async function endWorkflows(services: Orchestration, sweepId: number): Promise<void> {
  const { database, temporal } = services;
  await wakeSweep(services, sweepId);
  const names = await readTemporalNames(database);
  const lanes = await listLanes(database, sweepId);
  await temporal.withDeadline(Date.now() + 1000, () =>
    Promise.allSettled(lanes.map((lane) => temporal.workflow.result(names.laneWorkflow(sweepId, lane)))),
  );
}
