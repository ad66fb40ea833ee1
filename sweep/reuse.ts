/** Which results stand under other limits. docs/sweep-file.md gives the rule in words. */
import type { Limits, Status } from '../solvers/types.js';
import { defaultBuildSeconds } from '../user-code/spec.js';

/** How a run ended under some limits. */
export interface Ending {
  readonly limits: Limits;
  readonly status: Status;
  readonly seconds: number | null;
  readonly buildSeconds: number | null;
  readonly peakMemoryBytes: number | null;
}

export interface Measured extends Ending {
  readonly runId: number;
  readonly finishedAt: number;
}

const ANSWERS: readonly Status[] = ['optimal', 'infeasible', 'unbounded'];

/** A program that is told the limit may give up shortly before it. So any other end counts only within this share. */
const SHARE_WITHOUT_ANSWER = 0.5;

function isFreeOfTime({ status, seconds, buildSeconds, limits }: Ending, limit: number): boolean {
  if (limit === limits.seconds) return true;
  if (status === 'timeout' || seconds === null) return false;
  if (limit < limits.seconds && (buildSeconds ?? 0) >= defaultBuildSeconds(limit)) return false;
  return seconds < Math.min(limit, limits.seconds * (ANSWERS.includes(status) ? 1 : SHARE_WITHOUT_ANSWER));
}

function isFreeOfMemory({ status, peakMemoryBytes, limits }: Ending, limit: number | null): boolean {
  if (limit === limits.memoryBytes) return true;
  // An error may be a failed allocation.
  if (status === 'memory' || status === 'error') return false;
  if (limit === null || (limits.memoryBytes !== null && limit > limits.memoryBytes)) return true;
  return peakMemoryBytes !== null && peakMemoryBytes < limit;
}

/** Whether the run would have ended in the same way under these limits. */
export const standsUnder = (ending: Ending, { seconds, memoryBytes }: Limits): boolean =>
  isFreeOfTime(ending, seconds) && isFreeOfMemory(ending, memoryBytes);

/**
 * The latest measurement that stands. It is passed over if a later one ran for longer and does not stand, since
 * taking the luckier of two would bias the times.
 */
export function chooseReusable<M extends Measured>(
  measurements: readonly M[],
  limits: Limits,
): M | undefined {
  let longestSince = 0;
  for (const measured of measurements.toSorted((a, b) => b.finishedAt - a.finishedAt)) {
    const seconds = measured.seconds ?? 0;
    if (standsUnder(measured, limits) && seconds >= longestSince) return measured;
    longestSince = Math.max(longestSince, seconds);
  }
  return undefined;
}
