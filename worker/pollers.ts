import { setTimeout as sleep } from 'node:timers/promises';
import {
  DefaultLogger,
  makeTelemetryFilterString,
  NativeConnection,
  Runtime,
  Worker,
  type WorkerOptions,
} from '@temporalio/worker';
import { leaseSeconds } from '../activities/lease-seconds.js';
import { readTemporalNames } from '../store/temporal-names.js';
import { createPlanActivities } from '../activities/next-chunk.js';
import type { RunActivities } from '../activities/solve-runs.js';
import { messageOf } from '../support/errors.js';
import { packageFile } from '../support/package-files.js';
import { despiteOutages } from '../infra/outages.js';
import type { Services } from '../infra/services.js';

export interface Poller {
  /** When it began to ask for tasks, in milliseconds since the epoch. */
  pollingSince?: number;
  shutdown(): void;
  /** Resolves when its last task has been answered. */
  readonly stopped: Promise<void>;
}

/** This process's Temporal workers, over one connection. */
export interface Pollers {
  /** Runs the workflows and their paging. Any number of processes may; at least one must. */
  serveWorkflows(): Poller;
  servePool(pool: string, slots: number, activities: RunActivities): Poller;
  close(): Promise<void>;
}

let hasRuntime = false;

export function installRuntime(): void {
  if (hasRuntime) return;
  hasRuntime = true;
  // Faults are reported by the runs that they touch; the SDK's own account of them is for debugging.
  const isVerbose = Boolean(process.env.HULLSWEEP_DEBUG);
  Runtime.install({
    logger: isVerbose ? new DefaultLogger('INFO') : new DefaultLogger('ERROR', () => undefined),
    telemetryOptions: {
      logging: isVerbose
        ? { filter: makeTelemetryFilterString({ core: 'INFO', other: 'INFO' }), forward: {} }
        : { filter: 'off', console: {} },
    },
    // These report the machine's load, which a thread would sample ten times a second. Activities still heartbeat.
    workerHeartbeatInterval: 0,
    // The command decides what a signal means.
    shutdownSignals: [],
  });
}

export async function openPollers(services: Services, warn: (message: string) => void): Promise<Pollers> {
  installRuntime();
  const { namespace, connection: options } = services.endpoints.temporal;
  const names = await despiteOutages('reach Postgres', () => readTemporalNames(services.database));
  let connection: NativeConnection | undefined;
  const connect = async (): Promise<NativeConnection> =>
    (connection ??= await NativeConnection.connect(options));
  const pollers: Poller[] = [];

  /** The SDK gives up on some errors of a server that is restarting; a new worker then takes its place. */
  function keepPolling(settings: WorkerOptions): Poller {
    let worker: Worker | undefined;
    let isShutDown = false;
    async function poll(): Promise<void> {
      while (!isShutDown) {
        try {
          worker = await Worker.create({ ...settings, namespace, connection: await connect() });
          const running = worker.run();
          poller.pollingSince ??= Date.now();
          if (isShutDown) worker.shutdown();
          await running;
        } catch (error) {
          if (isShutDown) return;
          warn(`lost Temporal, and will connect again: ${messageOf(error)}`);
          await sleep(1000);
        }
      }
    }
    const poller: Poller = {
      stopped: poll(),
      shutdown() {
        isShutDown = true;
        if (worker?.getState() === 'RUNNING') worker.shutdown();
      },
    };
    pollers.push(poller);
    return poller;
  }

  await connect().catch(() => undefined);
  return {
    serveWorkflows: () =>
      keepPolling({
        taskQueue: names.controlQueue,
        workflowBundle: { codePath: packageFile('dist/workflow-bundle.js') },
        activities: createPlanActivities(services.database, names),
        // The default is sized to the machine's memory. Only open pages need a place.
        maxCachedWorkflows: 200,
        // How long a workflow waits for a process that has died before another replays it.
        stickyQueueScheduleToStartTimeout: '2 seconds',
      }),
    servePool: (pool, slots, activities) =>
      keepPolling({
        taskQueue: names.poolQueue(pool),
        activities,
        maxConcurrentActivityTaskExecutions: slots,
        maxHeartbeatThrottleInterval: (leaseSeconds() * 1000) / 4,
      }),
    async close() {
      for (const poller of pollers) poller.shutdown();
      const closed = Promise.all(pollers.map(({ stopped }) => stopped)).then(() => connection?.close());
      await Promise.race([closed.catch(() => undefined), sleep(3000, null, { ref: false })]);
    },
  };
}
