import { setTimeout as sleep } from 'node:timers/promises';
import { hasPendingRuns, readProgress, type Progress } from '../store/progress.js';
import { clamp } from '../support/clamp.js';
import { causeOf } from '../support/errors.js';
import type { Services } from '../infra/services.js';
import { wakeSweep } from './wake-sweep.js';

export interface Follower {
  readonly signal: AbortSignal;
  readonly onProgress: (progress: Progress) => void;
  /** Called every few seconds. */
  readonly tend: () => Promise<void>;
  readonly warn: (message: string) => void;
}

interface Chore {
  readonly work: () => Promise<void>;
  /** The least pause after it, given how long the sweep has been watched. */
  readonly pauseMs: (watchedMs: number) => number;
  /** It also rests this many times as long as it took, which tells on a large sweep. */
  readonly rest?: number;
}

const LONGEST_REST_MS = 60_000;

/** Watches a sweep, through any outage, until it is done or cancelled. Undefined when the signal came first. */
export async function followSweep(
  services: Services,
  sweepId: number,
  { signal, onProgress, tend, warn }: Follower,
): Promise<Progress | undefined> {
  const { database } = services;
  let progress: Progress | undefined;
  let isWoken = false;
  const look = async (): Promise<void> => onProgress((progress = await readProgress(database, sweepId)));
  // On a full machine every look is taken from a solver's time, so looks grow rare as a sweep goes on.
  const chores: Chore[] = [
    { work: look, pauseMs: (watchedMs) => clamp(watchedMs / 5, 1000, 5000), rest: 100 },
    {
      work: async () => void ((await hasPendingRuns(database, sweepId)) || (await look())),
      pauseMs: (watchedMs) => clamp(watchedMs / 50, 250, 2000),
      rest: 50,
    },
    { work: tend, pauseMs: () => 3000 },
    {
      async work() {
        await wakeSweep(services, sweepId, { onlyLost: isWoken });
        isWoken = true;
      },
      pauseMs: () => 30_000,
    },
  ];
  const watchedSince = performance.now();
  // Each chore has its own loop, so that a service that hangs holds up no other.
  const ended = new AbortController();
  const anyEnd = AbortSignal.any([signal, ended.signal]);
  let lastWarning = -Infinity;
  async function repeat({ work, pauseMs, rest = 0 }: Chore): Promise<void> {
    // The least of three counts, since one turn may have waited for a busy process or for an outage to end.
    let recentMs = [0, 0, 0];
    while (!anyEnd.aborted) {
      const began = performance.now();
      const pause = await work().then(
        () => {
          recentMs = [...recentMs.slice(1), performance.now() - began];
          return Math.max(
            pauseMs(began - watchedSince),
            Math.min(rest * Math.min(...recentMs), LONGEST_REST_MS),
          );
        },
        (error: unknown) => {
          if (!anyEnd.aborted && performance.now() - lastWarning > 30_000) {
            lastWarning = performance.now();
            warn(`a service does not answer; waiting for it (${causeOf(error)})`);
          }
          return 1000;
        },
      );
      if (progress?.state === 'done' || progress?.state === 'cancelled') ended.abort();
      await sleep(pause, null, { signal: anyEnd }).catch(() => undefined);
    }
  }
  await Promise.race(chores.map(repeat));
  return ended.signal.aborted ? progress : undefined;
}
