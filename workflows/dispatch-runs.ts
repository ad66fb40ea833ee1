import {
  condition,
  continueAsNew,
  getExternalWorkflowHandle,
  ParentClosePolicy,
  proxyActivities,
  setHandler,
  startChild,
  uuid4,
  workflowInfo,
} from '@temporalio/workflow';
import type { Cursor } from '../activities/dispatch-plan.js';
import type { DispatchActivities, OpenChunk } from '../activities/next-chunk.js';
import { runChunkWorkflow } from './run-chunk.js';
import { chunkProgressSignal, wakeSignal } from './signals.js';

const { nextChunk } = proxyActivities<DispatchActivities>({
  // It makes a few indexed queries, so after this long its worker is gone.
  startToCloseTimeout: '15 seconds',
  // It fails only while Postgres is away, and nothing could be dispatched then. So there is no last attempt.
  retry: { initialInterval: '500 milliseconds', maximumInterval: '5 seconds' },
});

/** Far below Temporal's limit of 51,200, so that a new worker replays the history at once. */
const MAX_EVENTS = 2000;
/** Only this many of the open chunks, the largest, are checked for having failed. */
const MAX_CHUNKS_CHECKED = 32;

/**
 * Dispatches the runs of one dispatch group, chunk by chunk, keeping a bounded window of activities open.
 *
 * Chunks are child workflows that outlive this run of the workflow. So the window stays full across
 * continue-as-new, a slow run holds back nothing, and the window may exceed the 2,000 activities that one
 * workflow can have pending. Dispatching a run twice is harmless: Postgres gives it to one attempt.
 */
export async function dispatchRunsWorkflow(
  sweepId: number,
  group: string,
  cursor: Cursor = 'start',
  openChunks: OpenChunk[] = [],
): Promise<void> {
  const { workflowId } = workflowInfo();
  const open = new Map(openChunks);
  const outstanding = (): number => [...open.values()].reduce((sum, left) => sum + left, 0);
  let woken = false;
  setHandler(wakeSignal, () => void (woken = true));
  setHandler(chunkProgressSignal, (chunkId, left) => {
    if (left === 0) open.delete(chunkId);
    else if (left < (open.get(chunkId) ?? 0)) open.set(chunkId, left);
  });

  while (workflowInfo().historyLength < MAX_EVENTS) {
    if (woken) [cursor, woken] = ['start', false];
    const largest = [...open].sort(([, a], [, b]) => b - a).slice(0, MAX_CHUNKS_CHECKED);
    const step = await nextChunk(sweepId, group, cursor, outstanding(), largest);
    if (step === 'over') {
      const chunkIds = [...open.keys()];
      open.clear();
      await Promise.allSettled(chunkIds.map((chunkId) => getExternalWorkflowHandle(chunkId).cancel()));
      if (woken) continue;
      return;
    }
    for (const chunkId of step.closedChunks ?? []) open.delete(chunkId);
    const { chunk } = step;
    if (chunk) {
      const chunkId = `${workflowId}/${uuid4()}`;
      open.set(chunkId, chunk.batches.length);
      await startChild(runChunkWorkflow, {
        workflowId: chunkId,
        args: [workflowId, sweepId, chunk],
        parentClosePolicy: ParentClosePolicy.ABANDON,
      });
    }
    cursor = step.cursor;
    const mayGoOn = (): boolean => woken || outstanding() < step.askBelow;
    if (!mayGoOn()) await condition(mayGoOn, step.askAfterMs);
  }
  await continueAsNew<typeof dispatchRunsWorkflow>(sweepId, group, woken ? 'start' : cursor, [...open]);
}
