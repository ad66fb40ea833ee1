import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { NativeConnection, Worker } from '@temporalio/worker';
import type { Services } from '../infra/services.js';
import { EnvironmentError, messageOf } from '../support/errors.js';
import { packageFile } from '../support/package-files.js';
import type { ProbeActivities, probeWorkflow } from '../workflows/probe.js';
import { installRuntime } from './temporal-runtime.js';

const TIMEOUT_SECONDS = 30;

/** The SDK's own message names the call that failed, and leaves the server's reason to the innermost cause. */
const reasonOf = (error: unknown): string =>
  error instanceof Error && error.cause ? reasonOf(error.cause) : messageOf(error);

const failingTo =
  (what: string) =>
  (error: unknown): never => {
    throw new EnvironmentError(`cannot ${what}: ${reasonOf(error)}`);
  };

/**
 * Runs one workflow with one activity, on a task queue that nothing else uses. A worker connects through
 * another library than a client does, with its own TLS, and a server may grant it other rights.
 */
export async function tryWorkflow({ temporal, endpoints }: Services<'temporal'>): Promise<void> {
  installRuntime();
  const { namespace, connection: options } = endpoints.temporal;
  const name = `hullsweep-doctor-${randomUUID()}`;
  const activities: ProbeActivities = { echo: (text) => Promise.resolve(text) };
  const connection = await NativeConnection.connect(options).catch(failingTo('connect as a worker'));
  try {
    const worker = await Worker.create({
      connection,
      namespace,
      taskQueue: name,
      activities,
      workflowBundle: { codePath: packageFile('dist/workflow-bundle.js') },
      maxCachedWorkflows: 2,
    }).catch(failingTo('start a worker'));
    async function runWorkflow(): Promise<void> {
      const handle = await temporal.workflow
        .start<typeof probeWorkflow>('probeWorkflow', {
          workflowId: name,
          taskQueue: name,
          args: [name],
          workflowExecutionTimeout: `${TIMEOUT_SECONDS} seconds`,
        })
        .catch(failingTo('start a workflow'));
      await handle.result();
    }
    const timeout = sleep(1000 * (TIMEOUT_SECONDS + 5), null, { ref: false }).then(() =>
      Promise.reject(new Error(`no answer within ${TIMEOUT_SECONDS} s`)),
    );
    await Promise.race([worker.runUntil(runWorkflow), timeout]).catch((error: unknown) => {
      if (error instanceof EnvironmentError) throw error;
      failingTo('run a workflow on a worker')(error);
    });
  } finally {
    // The connection refuses to close under a worker that has not stopped, and the first error says more.
    await connection.close().catch(() => undefined);
  }
}
