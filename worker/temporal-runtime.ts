import { DefaultLogger, makeTelemetryFilterString, Runtime, type LogEntry } from '@temporalio/worker';
import { causeOf } from '../support/errors.js';
import type { Warn } from '../support/warnings.js';

let isInstalled = false;
let report: Warn = console.error;

/**
 * Of the SDK's warnings only those about workflows are passed on. The others are about failed activities, which
 * report their own faults, or about calls that the SDK will repeat.
 */
function logEntry({ level, message, meta = {} }: LogEntry): void {
  const isOfWorkflow = meta.sdkComponent === 'workflow' || message.startsWith('Workflow');
  if (level !== 'ERROR' && !isOfWorkflow) return;
  const cause: unknown = meta.error ?? meta.cause;
  report(`Temporal: ${message}${cause === undefined ? '' : `: ${causeOf(cause).slice(0, 300)}`}`);
}

/** Sets up Temporal's SDK, once in a process, and has its errors go to `warn` from now on. */
export function installRuntime(warn = report): void {
  report = warn;
  if (isInstalled) return;
  isInstalled = true;
  const level = process.env.HULLSWEEP_DEBUG ? 'INFO' : 'ERROR';
  Runtime.install({
    logger: level === 'INFO' ? new DefaultLogger(level) : new DefaultLogger('WARN', logEntry),
    telemetryOptions: {
      logging: { filter: makeTelemetryFilterString({ core: level, other: level }), forward: {} },
    },
    // These report the machine's load, which a thread would sample ten times a second. Activities still heartbeat.
    workerHeartbeatInterval: 0,
    // The command decides what a signal means.
    shutdownSignals: [],
  });
}
