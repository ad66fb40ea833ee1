import { setTimeout as sleep } from 'node:timers/promises';
import type { ArtifactStore } from '../store/artifacts.js';
import { recordResult, storableText } from '../store/attempts.js';
import type { Database } from '../store/database.js';
import type { WorkerFacts } from '../store/workers.js';
import { causeOf } from '../support/errors.js';
import type { Attempt } from './lease.js';
import type { PerformedRun } from '../activities/perform-run.js';

export interface Recorder {
  readonly database: Database;
  readonly artifacts: ArtifactStore;
  readonly facts: () => WorkerFacts;
  readonly warn: (message: string) => void;
}

/** Below this, a request for each file would be a part of the run's time worth saving. */
const SHORT_RUN_SECONDS = 5;

/** A solve may have taken hours, so an outage of the store is waited out rather than solved again. */
async function persistently<T>(
  what: string,
  { warn }: Recorder,
  signal: AbortSignal,
  write: (tries: number) => Promise<T>,
): Promise<T> {
  for (let tries = 0; ; tries++) {
    try {
      return await write(tries);
    } catch (error) {
      warn(`cannot store ${what}, and will keep trying: ${causeOf(error)}`);
      await sleep(Math.min(200 * 2 ** tries, 5000), null, { signal });
    }
  }
}

/** Artifacts first and the row last, so that a row's artifacts always exist. */
export async function recordRun(
  recorder: Recorder,
  attempt: Attempt,
  { measurement, files }: PerformedRun,
  solverVersion: string | null,
): Promise<void> {
  const { runId, id: attemptId, signal } = attempt;
  const artifacts = await persistently('artifacts', recorder, signal, (tries) => {
    // A put that timed out may still be under way, so each try has keys of its own.
    const own = tries > 0 ? `${attemptId}-${tries}` : attemptId;
    return (measurement.seconds ?? 0) < SHORT_RUN_SECONDS
      ? recorder.artifacts.putTogether(`runs/${runId}`, `${own}.txt`, files)
      : Promise.all(
          files.map(({ name, content }) => recorder.artifacts.put(`runs/${runId}/${own}`, name, content)),
        );
  });
  const { process, cpuModel, hullsweepVersion } = recorder.facts();
  const { reason, checkNote, flags } = measurement;
  const row = {
    ...measurement,
    runId,
    attemptId,
    artifacts,
    flags: [...flags],
    host: process.host,
    cpuModel,
    solverVersion,
    hullsweepVersion,
    reason: reason && storableText(reason),
    checkNote: checkNote && storableText(checkNote),
  };
  await persistently('a result', recorder, signal, () => recordResult(recorder.database, row));
}
