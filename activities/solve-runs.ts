import { setTimeout as sleep } from 'node:timers/promises';
import { ApplicationFailure, Context } from '@temporalio/activity';

/**
 * `passed`: there is nothing to do now, since the run is done, unwanted, held by another worker or delayed by a fault.
 * `delayed-here` (a fault of this machine) and `leave` (with the reason): another worker should take it.
 */
export type AttemptEnd = 'recorded' | 'passed' | 'no-seat' | 'delayed-here' | { readonly leave: string };

export interface RunActivities {
  solveRuns(this: void, sweepId: number, runIds: readonly number[]): Promise<void>;
}

export interface RunActivityParts {
  readonly attempt: (sweepId: number, runId: number) => Promise<AttemptEnd>;
  /** While true, the rest of a batch goes back to the queue. */
  readonly isDraining: () => boolean;
}

/** After this many offers the run waits for the dispatcher's next pass, so that it cannot clog the window. */
const MAX_OFFERS = 3;

const offerAgain = (message: string, nextRetryDelay: number): ApplicationFailure =>
  ApplicationFailure.create({ message, nextRetryDelay, category: 'BENIGN' });

/**
 * Temporal's own cancellation is not heeded: it also comes when Temporal was merely away for longer than a
 * heartbeat, which is no reason to lose a solve. The worker's lease in Postgres says when a run is to stop.
 */
export function createRunActivities({ attempt, isDraining }: RunActivityParts): RunActivities {
  return {
    async solveRuns(sweepId, runIds) {
      const context = Context.current();
      const offers = context.info.attempt;
      const heartbeats = setInterval(
        () => context.heartbeat(),
        (context.info.heartbeatTimeoutMs ?? 10_000) / 6,
      );
      try {
        let reasonToLeave: string | undefined;
        for (const runId of runIds) {
          if (isDraining()) throw offerAgain('the worker is stopping', 100);
          const end = await attempt(sweepId, runId);
          if (end === 'no-seat') throw offerAgain('all seats are taken', Math.min(200 * offers, 3000));
          if (end === 'delayed-here') reasonToLeave = 'this machine has a fault';
          if (typeof end === 'object') reasonToLeave = end.leave;
        }
        if (!reasonToLeave) return;
        // Without this pause, a worker that leaves every run would empty the queue before the others could.
        await sleep(250);
        if (offers < MAX_OFFERS) throw offerAgain(reasonToLeave, 100);
      } finally {
        clearInterval(heartbeats);
      }
    },
  };
}
