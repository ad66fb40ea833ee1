import { hostname } from 'node:os';
import { epsilonText } from '../analysis/arms.js';
import type { Services } from '../infra/services.js';
import { readProgress, type Progress } from '../store/progress.js';
import type { LiveWorker } from '../store/running.js';
import type { Sweep } from '../store/sweeps.js';
import { buryDeadWorkers } from '../store/workers.js';
import { formatDuration } from '../sweep/units.js';
import { count, table } from './output.js';
import { progressLine, waitingNotes } from './progress-text.js';

export interface SweepStatus extends Progress {
  readonly name: string;
  readonly waiting: readonly string[];
}

export async function readStatus(
  { database }: Services<'database'>,
  { id, name }: Sweep,
): Promise<SweepStatus> {
  await buryDeadWorkers(database, hostname());
  const progress = await readProgress(database, id);
  return { name, ...progress, waiting: waitingNotes(progress) };
}

export function statusText(status: SweepStatus): string {
  return [`${status.name}: ${progressLine(status)}`, ...status.waiting.map((note) => `  ${note}`)].join('\n');
}

/** A cluster's thousands of runs are for the live page and `--json`. */
const MAX_RUNS_LISTED = 32;

export function workersText(workers: readonly LiveWorker[]): string {
  const listsRuns = workers.reduce((sum, { running }) => sum + running.length, 0) <= MAX_RUNS_LISTED;
  return workers
    .flatMap(({ host, pool, slots, running }) => {
      const rows = running.map((run) => [
        ' ',
        run.sweep,
        run.instance,
        run.reformulation,
        epsilonText(run.epsilon),
        run.solver,
        formatDuration(run.seconds),
      ]);
      return [
        `worker on ${host}, pool ${pool}: ${running.length} of ${count(slots, 'slot')} busy`,
        ...(listsRuns && rows.length > 0 ? [table(rows, 6)] : []),
      ];
    })
    .join('\n');
}
