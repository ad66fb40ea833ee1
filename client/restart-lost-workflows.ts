import { setTimeout as sleep } from 'node:timers/promises';
import type { Services } from '../infra/services.js';
import { wakeSweep } from './wake-sweep.js';

const ROUND_MS = 5000;
/** Looking for a finished sweep's pending runs reads all its runs, so it is done seldom. */
const ROUNDS_BETWEEN_LOOKS = 120;
/** But a new sweep is looked at in each round, in case its `run` died before it could start the workflows. */
const NEW_SWEEP_MS = 60_000;

/** Until the signal: does `chore` every few seconds, and restarts the workflows of unfinished sweeps that have lost theirs. */
export async function restartLostWorkflows(
  services: Services,
  signal: AbortSignal,
  chore: () => Promise<void>,
): Promise<void> {
  let rounds = 0;
  async function round(): Promise<void> {
    await chore();
    const since = new Date(rounds % ROUNDS_BETWEEN_LOOKS === 0 ? 0 : Date.now() - NEW_SWEEP_MS);
    const sweeps = await services.database.prisma.sweep.findMany({
      where: { state: 'running', startedAt: { gte: since } },
      select: { id: true },
    });
    for (const { id } of sweeps) await wakeSweep(services, id, { onlyLost: rounds > 0 });
    rounds++;
  }
  let isBusy = false;
  do {
    if (isBusy) continue;
    isBusy = true;
    // A round that fails, because a service is away, is tried again; one that hangs must not delay the end.
    void round()
      .catch(() => undefined)
      .finally(() => (isBusy = false));
  } while (await sleep(ROUND_MS, true, { signal }).catch(() => false));
}
