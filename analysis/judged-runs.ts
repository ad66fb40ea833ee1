import type { Database } from '../store/database.js';
import { type JudgedRun, readJudgedRuns } from '../store/judged-runs.js';
import { type Arm, compareNames, isWrong, type Run } from './arms.js';
import { distinctRuns } from './study.js';

/** Some of a choice of runs, and how many the choice has. */
export interface RunList {
  readonly total: number;
  readonly runs: readonly JudgedRun[];
}

export const isDoubt = (run: Run): boolean => run.doubted && !isWrong(run);

/** By instance, with doubts about an answer before doubts about a time. */
export async function readRunList(
  database: Database,
  sweepId: number,
  arms: readonly Arm[],
  choice: { keep: (run: Run) => boolean; first?: number; most: number },
): Promise<RunList> {
  const { keep, first = 0, most } = choice;
  const runs = distinctRuns(arms, keep);
  const instances = [...new Set(runs.map(({ instance }) => instance.name))].sort(compareNames);
  const places = new Map(instances.map((name, place) => [name, place]));
  const placeOf = (run: Run): number =>
    places.get(run.instance.name)! + (keep === isDoubt && !run.unsound ? places.size : 0);
  const ids = runs
    .map((run) => ({ id: run.id, place: placeOf(run) }))
    .sort((a, b) => a.place - b.place)
    .slice(first, first + most)
    .map(({ id }) => id);
  return { total: runs.length, runs: ids.length > 0 ? await readJudgedRuns(database, sweepId, ids) : [] };
}
