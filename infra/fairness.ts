import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from '@temporalio/client';
import pMap from 'p-map';

/** A task queue has four partitions by default, and each must hold several tasks of the first key. */
const EARLY_TASKS = 32;
const LATE_TASKS = 12;
const TASKS_TAKEN = 12;
/** A fair queue gives about half of the tasks taken to the late key. One in order gives it none, but for stragglers. */
const MIN_LATE_TASKS_TAKEN = 2;
const DEADLINE_MS = 20_000;

/**
 * Whether the server heeds fairness keys. No call reports that setting, so this tries it: on a task queue of its own
 * it queues many tasks under one key and then a few under another, and sees in which order they come out.
 */
export async function heedsFairnessKeys(temporal: Client): Promise<boolean> {
  const taskQueue = `hullsweep-fairness-${randomUUID()}`;
  const { namespace } = temporal.options;
  const started: string[] = [];

  async function queueTasks(fairnessKey: string, length: number): Promise<void> {
    const ids = Array.from({ length }, (_, index) => `${taskQueue}/${index}/${fairnessKey}`);
    started.push(...ids);
    // No worker runs these workflows. If this process dies before it ends them, they time out.
    const options = { taskQueue, priority: { fairnessKey }, workflowExecutionTimeout: '1 minute' } as const;
    await pMap(ids, (workflowId) => temporal.workflow.start('fairnessProbe', { ...options, workflowId }), {
      concurrency: 4,
    });
    // A task reaches its queue a moment after its workflow starts.
    await sleep(500);
  }

  try {
    return await temporal.withDeadline(Date.now() + DEADLINE_MS, async () => {
      await queueTasks('early', EARLY_TASKS);
      await queueTasks('late', LATE_TASKS);
      let lateTasks = 0;
      for (let taken = 0; taken < TASKS_TAKEN; taken++) {
        const task = await temporal.workflowService.pollWorkflowTaskQueue({
          namespace,
          taskQueue: { name: taskQueue },
        });
        if (task.workflowExecution?.workflowId?.endsWith('/late')) lateTasks++;
      }
      return lateTasks >= MIN_LATE_TASKS_TAKEN;
    });
  } finally {
    await temporal.withDeadline(Date.now() + DEADLINE_MS, () =>
      Promise.allSettled(started.map((id) => temporal.workflow.getHandle(id).terminate())),
    );
  }
}

/** One line for `doctor`. */
export async function describeFairness(temporal: Client): Promise<string> {
  return (await heedsFairnessKeys(temporal))
    ? 'on: sweeps that share a pool take turns run by run'
    : 'off: sweeps that share a pool take turns a few dozen runs at a time; to have them alternate run by run, set matching.enableFairness on the server';
}
