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
import type { Cursor, PlanActivities } from '../activities/next-chunk.js';
import { pageProgress, wake } from './signals.js';
import { solvePage } from './run-chunk.js';

const { nextPage } = proxyActivities<PlanActivities>({
  // A few indexed queries: any longer, and its worker is gone.
  startToCloseTimeout: '15 seconds',
  retry: { initialInterval: '500 milliseconds', maximumInterval: '5 seconds' },
});

/** Far below Temporal's limit of 51,200, so that a new worker replays it at once. */
const MAX_EVENTS = 2000;

/**
 * Deals one lane of a sweep, page by page, keeping a bounded window of activities open.
 *
 * Pages are children that outlive this run of the workflow, so the window stays full across
 * continue-as-new, a slow run holds back nothing, and the window may exceed the 2,000 activities
 * that one workflow can have pending. Dealing a run twice is harmless: Postgres gives it to one attempt.
 */
export async function dealLane(
  sweepId: number,
  lane: string,
  cursor: Cursor = 'start',
  openPages: [string, number][] = [],
): Promise<void> {
  const { workflowId } = workflowInfo();
  const open = new Map(openPages);
  const outstanding = (): number => [...open.values()].reduce((sum, left) => sum + left, 0);
  let woken = false;
  setHandler(wake, () => void (woken = true));
  setHandler(pageProgress, (pageId, left) => {
    if (left === 0) open.delete(pageId);
    else if (left < (open.get(pageId) ?? 0)) open.set(pageId, left);
  });

  while (workflowInfo().historyLength < MAX_EVENTS) {
    if (woken) [cursor, woken] = ['start', false];
    const step = await nextPage(sweepId, lane, cursor, outstanding());
    if (step === 'over') {
      const pageIds = [...open.keys()];
      open.clear();
      await Promise.allSettled(pageIds.map((pageId) => getExternalWorkflowHandle(pageId).cancel()));
      if (woken) continue;
      return;
    }
    if (step.page) {
      const pageId = `${workflowId}/${uuid4()}`;
      open.set(pageId, step.page.batches.length);
      await startChild(solvePage, {
        workflowId: pageId,
        args: [workflowId, sweepId, step.page],
        parentClosePolicy: ParentClosePolicy.ABANDON,
      });
    }
    cursor = step.cursor;
    const mayGoOn = (): boolean => woken || outstanding() < step.askBelow;
    if (!mayGoOn()) await condition(mayGoOn, step.askAfterMs);
  }
  await continueAsNew<typeof dealLane>(sweepId, lane, woken ? 'start' : cursor, [...open]);
}
