import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import type { AttemptEnd } from '../activities/solve-runs.js';
import { claimRun, releaseRun, type Claim } from '../store/attempts.js';
import type { FitnessJudge } from './can-run.js';
import { Attempt, type Lease } from './lease.js';
import type { ModelSource } from '../activities/model-tasks.js';
import type { ModelThreads } from './model-threads.js';
import { failedRun, LOG_NAME, performRun, type PerformedRun } from '../activities/perform-run.js';
import { recordRun, type Recorder } from './record-run.js';
import { SlotGate } from './slot-gate.js';
import type { WorkFolders } from './work-folders.js';

/** A run that has killed this many workers becomes an `error`. */
const MAX_WORKER_CRASHES = 5;
/** From here on it has its worker to itself, so that the runs beside a killer are not blamed with it. */
const LOSSES_BEFORE_ALONE = 3;

export interface RunnerParts extends Recorder {
  readonly lease: Lease;
  readonly fitness: FitnessJudge;
  readonly threads: ModelThreads;
  readonly folders: WorkFolders;
  /** Aborted when the worker stops. */
  readonly stopping: AbortSignal;
}

/** Takes runs from Postgres, performs them and records them. It rejects on a fault, having recorded nothing. */
export class Runner {
  private readonly gate = new SlotGate();
  private readonly models = new LRUCache<string, Buffer>({
    maxSize: 32 * 2 ** 20,
    sizeCalculation: (bytes) => bytes.length + 1000,
  });

  constructor(private readonly parts: RunnerParts) {
    parts.stopping.addEventListener('abort', () => {
      for (const attempt of parts.lease.attempts) attempt.abandon('the worker is stopping');
    });
  }

  async attempt(sweepId: number, runId: number, alone = false): Promise<AttemptEnd> {
    const end = await this.gate.enter(alone, () => this.holding(sweepId, new Attempt(runId), alone));
    return end === 'needs-worker' ? this.attempt(sweepId, runId, true) : end;
  }

  private async holding(
    sweepId: number,
    attempt: Attempt,
    alone: boolean,
  ): Promise<AttemptEnd | 'needs-worker'> {
    const { database, lease, facts, fitness, stopping } = this.parts;
    stopping.throwIfAborted();
    lease.attempts.add(attempt);
    let mustRelease = true;
    try {
      const claim = await claimRun(database, sweepId, attempt.runId, {
        attemptId: attempt.id,
        workerId: facts().id,
        pool: facts().pool,
      });
      if (claim?.answer !== 'claimed') {
        mustRelease = false;
        return claim?.answer === 'no-seat' ? 'no-seat' : 'passed';
      }
      attempt.claim = claim;
      if (claim.losses >= MAX_WORKER_CRASHES) {
        await recordRun(
          this.parts,
          attempt,
          failedRun('error', `its worker died ${claim.losses} times while running it`),
          claim.solverVersion,
        );
      } else {
        const fit = await fitness.judge(claim);
        if ('leave' in fit) return fit;
        if (claim.losses >= LOSSES_BEFORE_ALONE && !alone) return 'needs-worker';
        if ('missing' in fit)
          await recordRun(this.parts, attempt, failedRun('unsupported', fit.missing), null);
        else await recordRun(this.parts, attempt, await this.perform(claim, attempt), fit.solverVersion);
      }
      mustRelease = false;
      return 'recorded';
    } catch (error) {
      throw attempt.signal.aborted ? attempt.signal.reason : error;
    } finally {
      lease.attempts.delete(attempt);
      // Should this fail too, the next renewal of the lease releases it.
      if (mustRelease) await releaseRun(database, attempt.runId, attempt.id).catch(() => undefined);
    }
  }

  private async perform(run: Claim, attempt: Attempt): Promise<PerformedRun> {
    const { folders, threads, lease } = this.parts;
    if (!run.model) return failedRun('error', 'the run has no stored model');
    const bytes = this.models.get(run.instanceId) ?? (await this.parts.artifacts.get(run.model));
    this.models.set(run.instanceId, bytes);
    const source: ModelSource = { id: run.instanceId, fileName: run.model.name, bytes };
    const commandFolder = run.commandFolder && existsSync(run.commandFolder) ? run.commandFolder : null;
    const workFolder = folders.take();
    try {
      attempt.logFile = join(workFolder, LOG_NAME);
      const performed = await performRun(
        { ...run, commandFolder },
        source,
        threads.tasks(attempt.signal),
        workFolder,
        attempt.signal,
      );
      // On waking from a freeze, the solver's answer may arrive before the lease's own timer.
      lease.review();
      attempt.signal.throwIfAborted();
      return performed;
    } finally {
      attempt.logFile = undefined;
      folders.giveBack(workFolder);
    }
  }
}
