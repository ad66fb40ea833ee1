import { getExternalWorkflowHandle, proxyActivities, workflowInfo } from '@temporalio/workflow';
import type { Page } from '../activities/next-chunk.js';
import type { RunActivities } from '../activities/solve-runs.js';
import { pageProgress } from './signals.js';

/** Puts one page of a sweep on its pool's task queue, and tells the lane as the page empties. */
export async function solvePage(laneId: string, sweepId: number, page: Page): Promise<void> {
  const { solveRuns } = proxyActivities<RunActivities>({
    taskQueue: page.taskQueue,
    // The supervisor enforces a run's time limit, and a finished solve waits out any outage of the store.
    startToCloseTimeout: '365 days',
    // So this is what finds a lost worker.
    heartbeatTimeout: page.heartbeatMs,
    // Only faults fail an activity; a solver's failure is a result. So there is no last attempt.
    retry: { initialInterval: '1 second', maximumInterval: '15 seconds' },
    // Sweeps that share a pool take turns.
    priority: { fairnessKey: String(sweepId) },
  });
  const lane = getExternalWorkflowHandle(laneId);
  let left = page.batches.length;
  let reported = left;
  await Promise.all(
    page.batches.map(async (runIds) => {
      await solveRuns(sweepId, runIds);
      // A signal at each halving keeps the lane's count within a factor of two, for a handful of events.
      if (--left > reported / 2) return;
      reported = left;
      // The lane may have ended first, if other sweeps solved these runs.
      await lane.signal(pageProgress, workflowInfo().workflowId, left).catch(() => undefined);
    }),
  );
}
