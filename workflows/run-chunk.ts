import {
  getExternalWorkflowHandle,
  isCancellation,
  log,
  proxyActivities,
  rootCause,
  workflowInfo,
} from '@temporalio/workflow';
import type { Chunk } from '../activities/dispatch-plan.js';
import type { RunActivities } from '../activities/solve-runs.js';
import { chunkProgressSignal } from './signals.js';

/** Waiting for a seat and losing a worker use up attempts too, so the bound is generous: five minutes or more. */
const MAX_ACTIVITY_ATTEMPTS = 100;

/** Puts one chunk of a sweep's runs on the task queue of their needs, and tells the dispatcher as they end. */
export async function runChunkWorkflow(dispatcherId: string, sweepId: number, chunk: Chunk): Promise<void> {
  const { solveRuns } = proxyActivities<RunActivities>({
    taskQueue: chunk.taskQueue,
    // The supervisor enforces a run's time limit, so this timeout is not meant to be reached.
    startToCloseTimeout: '365 days',
    // A lost worker is noticed by its missing heartbeats.
    heartbeatTimeout: chunk.heartbeatMs,
    retry: {
      initialInterval: '1 second',
      maximumInterval: '15 seconds',
      maximumAttempts: MAX_ACTIVITY_ATTEMPTS,
    },
    // On a server with fairness enabled, sweeps that share a pool take turns activity by activity.
    priority: { fairnessKey: String(sweepId) },
  });
  const dispatcher = getExternalWorkflowHandle(dispatcherId);
  let left = chunk.batches.length;
  let reported = left;
  await Promise.all(
    chunk.batches.map(async (runIds) => {
      try {
        await solveRuns(sweepId, runIds);
      } catch (error) {
        if (isCancellation(error)) throw error;
        // The runs are still pending in Postgres, so the dispatcher's next pass finds them.
        log.warn('An activity used up its attempts', { cause: rootCause(error) });
      }
      // A signal at each halving keeps the dispatcher's count within a factor of two, for a handful of events.
      if (--left > reported / 2) return;
      reported = left;
      // The dispatcher may have ended first, if other sweeps solved these runs.
      await dispatcher.signal(chunkProgressSignal, workflowInfo().workflowId, left).catch(() => undefined);
    }),
  );
}
