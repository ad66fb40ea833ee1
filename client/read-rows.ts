import { updateRace } from '../activities/update-race.js';
import { keepsRow } from '../analysis/comparable/filter.js';
import { checkFilter } from '../dashboards/choices/check-filter.js';
import { readSweep } from '../results/read-sweep.js';
import { readResultRows, resultRowBatches, type ResultRow } from '../results/rows.js';
import { findSweep, hasLogMetrics, sweepsOfRun, type Sweep } from '../store/sweeps.js';
import { InputError } from '../support/errors.js';
import type { RowOptions } from './api.js';
import type { Connection } from './connection.js';

type OnNote = (note: string) => void;

/** Reads the logs that the sweep's patterns have not yet seen. Only a sweep that has patterns needs the S3 store. */
async function updateLogMetrics(connection: Connection, { id }: Sweep, onNote: OnNote): Promise<void> {
  if (!(await hasLogMetrics((await connection.open('database')).database, id))) return;
  const { fillLogMetrics } = await import('./submit/log-metrics.js');
  for (const warning of await fillLogMetrics(await connection.open('database', 'artifacts'), id))
    onNote(`note: ${warning}`);
}

export async function* readRows(
  connection: Connection,
  sweep: Sweep,
  { filter = {}, ...choice }: RowOptions,
  onNote: OnNote,
): AsyncGenerator<ResultRow> {
  const { database } = await connection.open('database');
  await updateRace(database, sweep.id);
  if (Object.values(filter).some((values) => values?.length))
    checkFilter((await readSweep(database, sweep.id)).arms, filter);
  await updateLogMetrics(connection, sweep, onNote);
  for await (const rows of resultRowBatches(database, sweep.id, choice))
    yield* rows.filter((row) => keepsRow(filter, row));
}

export async function readRow(
  connection: Connection,
  run: number,
  sweepName: string | undefined,
  onNote: OnNote,
): Promise<ResultRow & { sweep: string }> {
  const { database } = await connection.openExisting('database');
  const sweep =
    sweepName === undefined ? (await sweepsOfRun(database, run))[0] : await findSweep(database, sweepName);
  if (sweep) {
    await updateLogMetrics(connection, sweep, onNote);
    const [row] = await readResultRows(database, sweep.id, { run, pending: true, earlier: true });
    if (row) return { sweep: sweep.name, ...row };
  }
  const where = sweep ? `"${sweep.name}" has no` : 'no sweep here has a';
  throw new InputError({
    cause: `${where} run ${run}; a run's id is in the column "run" of its sweep's results`,
  });
}
