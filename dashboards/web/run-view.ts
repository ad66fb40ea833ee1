import { HTTPException } from 'hono/http-exception';
import { type JudgedRun, readJudgedRuns } from '../../results/judged-runs.js';
import type { Database } from '../../store/database.js';
import { readRunArtifacts, readRunDetails, type RunDetails } from '../../store/run-details.js';
import { watchLog } from '../../store/dispatch/running.js';
import { EnvironmentError, messageOf } from '../../support/errors.js';
import type { Stores } from './stores.js';

const LOG_NAME = 'solver.log';
const LOG_TAIL_BYTES = 100_000;

export const notFound = (message: string): HTTPException => new HTTPException(404, { message });

export function runIdIn(query: URLSearchParams): number {
  const text = query.get('run') ?? '';
  if (!/^\d{1,10}$/.test(text) || Number(text) >= 2 ** 31) throw notFound(`There is no run "${text}".`);
  return Number(text);
}

export interface RunView extends Omit<RunDetails, 'sweepId'> {
  readonly run: JudgedRun;
}

export async function runView(database: Database, id: number, sweepName: string | null): Promise<RunView> {
  const found = await readRunDetails(database, id, sweepName);
  const [run] = found ? await readJudgedRuns(database, found.sweepId, [id]) : [];
  if (!found || !run) throw notFound(`No sweep holds a run ${id}.`);
  const { sweep, trace, imported, running } = found;
  return { sweep, run, trace, imported, running };
}

/** Looks the name up among the run's own files, so that no request can name a key of the store. */
export async function readArtifact(
  { database, artifacts }: Stores,
  id: number,
  name: string,
): Promise<Buffer | null> {
  const artifact = (await readRunArtifacts(database, id)).find((candidate) => candidate.name === name);
  if (!artifact) return null;
  return artifacts.get(artifact).catch((error: unknown) => {
    throw new EnvironmentError(`The store did not give this run’s ${name}: ${messageOf(error)}`);
  });
}

export interface LogView {
  /** Null when the run has no log, or none yet. */
  readonly text: string | null;
  /** Its beginning is left out. */
  readonly cut: boolean;
}

export async function logView(stores: Stores, id: number): Promise<LogView> {
  const growing = await watchLog(stores.database, id);
  if (growing !== null) return { text: growing, cut: false };
  const log = await readArtifact(stores, id, LOG_NAME);
  return {
    text: log?.subarray(-LOG_TAIL_BYTES).toString() ?? null,
    cut: (log?.length ?? 0) > LOG_TAIL_BYTES,
  };
}
