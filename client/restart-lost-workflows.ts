import { setTimeout as sleep } from 'node:timers/promises';
import { leaseSeconds } from '../store/dispatch/lease-seconds.js';
import type { Services } from '../infra/services.js';
import { hasPendingRuns } from '../store/progress.js';
import { listRunningSweeps } from '../store/dispatch/dispatch-groups.js';
import { causeOf } from '../support/errors.js';
import { withoutRepeats, type Warn } from '../support/warnings.js';
import { wakeSweep } from './wake-sweep.js';

const ROUND_MS = 5000;
/** Finding that a finished sweep has no pending run reads all its runs, so it is checked seldom. */
const FINISHED_CHECK_MS = 600_000;

export interface RestartOptions {
  readonly signal: AbortSignal;
  readonly warn: Warn;
  /** Only this sweep; by default every sweep that is running. */
  readonly sweepId?: number;
}

/**
 * Until the signal, sees to it that sweeps with pending runs have their workflows. The sweeps that are there at
 * the start are woken, and each is then checked once a lease. One that comes later is only checked: its own command
 * wakes it, and a second waking would dispatch its waiting runs twice.
 */
export async function restartLostWorkflows(
  services: Services<'database' | 'temporal'>,
  { signal, sweepId, ...options }: RestartOptions,
): Promise<void> {
  const { database } = services;
  const warn = withoutRepeats(options.warn);
  const checks = new Map<number, { startedAt: number; dueAt: number }>();
  let isStarting = true;

  async function check(id: number, startedAt: number): Promise<void> {
    const last = checks.get(id);
    if (last?.startedAt === startedAt && Date.now() < last.dueAt) return;
    const losses = await wakeSweep(services, id, { onlyLost: last !== undefined || !isStarting });
    // Straight after a start, the command that made it may simply not have woken the sweep yet.
    if (last?.startedAt === startedAt) for (const loss of losses) warn(`${loss}; it has been started again`);
    const pauseMs = (await hasPendingRuns(database, id)) ? leaseSeconds() * 1000 : FINISHED_CHECK_MS;
    checks.set(id, { startedAt, dueAt: Date.now() + pauseMs });
  }

  async function round(): Promise<boolean> {
    let isWhole = true;
    const report = (error: unknown): [] => {
      isWhole = false;
      if (!signal.aborted) warn(`cannot start a sweep's workflows, and will keep trying: ${causeOf(error)}`);
      return [];
    };
    for (const { id, startedAt } of await listRunningSweeps(database, sweepId).catch(report))
      if (!signal.aborted) await check(id, startedAt.getTime()).catch(report);
    isStarting &&= !isWhole;
    return isWhole;
  }

  async function repeat(): Promise<void> {
    while (!signal.aborted)
      await sleep((await round()) ? ROUND_MS : 1000, null, { signal }).catch(() => undefined);
  }

  // A round may hang on a service that is away, and must not delay the end.
  const aborted = new Promise((resolve) => signal.addEventListener('abort', resolve, { once: true }));
  await Promise.race([repeat(), aborted]);
}
