import { setTimeout as sleep } from 'node:timers/promises';
import { NativeConnection, Worker, type WorkerOptions } from '@temporalio/worker';
import { leaseSeconds } from '../store/dispatch/lease-seconds.js';
import { readTemporalNames } from '../store/dispatch/temporal-names.js';
import { createDispatchActivities } from '../activities/next-chunk.js';
import type { RunActivities } from '../activities/solve-runs.js';
import { messageOf } from '../support/errors.js';
import { packageFile } from '../support/package-files.js';
import { despiteOutages } from '../infra/outages.js';
import type { Services } from '../infra/services.js';
import { retry } from '../support/retry.js';
import { withoutRepeats, type Warn } from '../support/warnings.js';
import { installRuntime } from './temporal-runtime.js';

export interface Poller {
  /** It has reached Temporal, and begun to ask for tasks. */
  isPolling?: boolean;
  shutdown(): void;
  /** Resolves when its last task has been answered. */
  readonly stopped: Promise<void>;
}

/** This process's Temporal workers, over one connection. */
export interface Pollers {
  /** Runs the workflows, and the activity that plans their chunks. Any number of processes may; at least one must. */
  serveWorkflows(): Poller;
  serveRuns(queue: string, slots: number, activities: RunActivities): Poller;
  close(): Promise<void>;
}

export async function openPollers(services: Services, report: Warn): Promise<Pollers> {
  const warn = withoutRepeats(report);
  installRuntime(warn);
  const { namespace, connection: options } = services.endpoints.temporal;
  const names = await despiteOutages('reach Postgres', () => readTemporalNames(services.database));
  let connection: NativeConnection | undefined;
  const connect = async (): Promise<NativeConnection> =>
    (connection ??= await NativeConnection.connect(options));
  const pollers = new Set<Poller>();

  /** The SDK gives up on some errors of a server that is restarting; a new worker then takes its place. */
  function keepPolling(settings: WorkerOptions): Poller {
    let worker: Worker | undefined;
    const shutDown = new AbortController();
    const { signal } = shutDown;
    async function poll(): Promise<void> {
      worker = await Worker.create({ ...settings, namespace, connection: await connect() });
      const running = worker.run();
      poller.isPolling = true;
      if (signal.aborted) worker.shutdown();
      await running;
    }
    const onRetry = (error: Error): void =>
      warn(`lost Temporal, and will connect again: ${messageOf(error)}`);
    const poller: Poller = {
      stopped: retry(poll, { signal, maxDelayMs: 1000, onRetry })
        .catch((error: unknown) => {
          if (!signal.aborted) throw error;
        })
        .finally(() => pollers.delete(poller)),
      shutdown() {
        shutDown.abort();
        if (worker?.getState() === 'RUNNING') worker.shutdown();
      },
    };
    pollers.add(poller);
    return poller;
  }

  await connect().catch(() => undefined);
  return {
    serveWorkflows: () =>
      keepPolling({
        taskQueue: names.controlQueue,
        workflowBundle: { codePath: packageFile('dist/workflow-bundle.js') },
        activities: createDispatchActivities({ ...services, names, warn }),
        // By default a workflow that throws is retried in silence for ever. One that fails is replaced.
        workflowFailureErrorTypes: { '*': ['Error'] },
        // The default is sized to the machine's memory. Only open chunks need a place.
        maxCachedWorkflows: 200,
        // How long a workflow waits for a process that has died before another replays it.
        stickyQueueScheduleToStartTimeout: '2 seconds',
      }),
    serveRuns: (queue, slots, activities) =>
      keepPolling({
        taskQueue: names.runQueue(queue),
        activities,
        maxConcurrentActivityTaskExecutions: slots,
        maxHeartbeatThrottleInterval: (leaseSeconds() * 1000) / 4,
      }),
    async close() {
      for (const poller of pollers) poller.shutdown();
      const closed = Promise.all([...pollers].map(({ stopped }) => stopped)).then(() => connection?.close());
      await Promise.race([closed.catch(() => undefined), sleep(3000, null, { ref: false })]);
    },
  };
}
