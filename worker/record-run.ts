import type { PerformedRun } from '../run/perform-run.js';
import type { Artifact } from '../store/artifacts.js';
import { recordResult, storableText } from '../store/dispatch/attempts.js';
import type { Database } from '../store/database.js';
import type { WorkerFacts } from '../store/dispatch/workers.js';
import { causeOf } from '../support/errors.js';
import { retry } from '../support/retry.js';
import type { Warn } from '../support/warnings.js';
import type { Attempt } from './lease.js';
import { keyOfTry, outagePatienceMs, type RetryingArtifactStore } from './retrying-store.js';

export interface Recorder {
  readonly database: Database;
  readonly store: RetryingArtifactStore;
  readonly facts: () => WorkerFacts;
  readonly warn: Warn;
}

/** A shorter run's files go into one object, because a request for each would be a noticeable part of its time. */
const SHORT_RUN_SECONDS = 5;

function storeFiles(
  { store }: Recorder,
  { runId, id, signal }: Attempt,
  { measurement, files }: PerformedRun,
): Promise<Artifact[]> {
  const { artifacts } = store;
  const solveSeconds = measurement.seconds ?? 0;
  function put(tryNumber: number): Promise<Artifact[]> {
    const own = keyOfTry(id, tryNumber);
    return solveSeconds < SHORT_RUN_SECONDS
      ? artifacts.putTogether(`runs/${runId}`, `${own}.txt`, files)
      : Promise.all(files.map(({ name, content }) => artifacts.put(`runs/${runId}/${own}`, name, content)));
  }
  return store.write(put, { signal, solveSeconds });
}

export interface FinishedRun extends PerformedRun {
  readonly solverVersion: string | null;
  /** Writes that belong with the row, and must be there once it is. It must be safe to repeat. */
  readonly beforeRow: () => Promise<void>;
}

/** Stores the artifacts first and the row last, so that a row's artifacts always exist. */
export async function recordRun(recorder: Recorder, attempt: Attempt, finished: FinishedRun): Promise<void> {
  const { measurement, solverVersion, beforeRow } = finished;
  const { process, cpuModel, hullsweepVersion } = recorder.facts();
  const { reason, checkNote, flags } = measurement;
  const row = {
    ...measurement,
    runId: attempt.runId,
    attemptId: attempt.id,
    artifacts: await storeFiles(recorder, attempt, finished),
    flags: [...flags],
    host: process.host,
    cpuModel,
    solverVersion,
    hullsweepVersion,
    reason: reason && storableText(reason),
    checkNote: checkNote && storableText(checkNote),
  };
  await retry(() => beforeRow().then(() => recordResult(recorder.database, row)), {
    signal: attempt.signal,
    patienceMs: outagePatienceMs(measurement.seconds ?? 0),
    onRetry: (error) => recorder.warn(`cannot store a result, and will keep trying: ${causeOf(error)}`),
  });
}
