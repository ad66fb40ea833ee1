import type { Database } from '../store/database.js';
import { type JudgedRun, readJudgedRuns } from '../store/judged-runs.js';
import {
  type Arm,
  armLabel,
  compareNames,
  formulationLabel,
  isWrong,
  type Run,
  solverLabelOf,
} from './arms.js';
import { forEachRun } from './study.js';

/** Some of a choice of runs, and how many the choice has. */
export interface RunList {
  readonly total: number;
  readonly runs: readonly JudgedRun[];
}

export const isDisputed = ({ verdict }: Run): boolean => verdict === 'disputed';
export const isDoubt = (run: Run): boolean => run.doubted && !isWrong(run) && !isDisputed(run);

export const RUN_ORDERS = ['instance', 'reformulation', 'solver', 'verdict', 'seconds'] as const;
export type RunOrder = (typeof RUN_ORDERS)[number];

export interface RunChoice {
  readonly keep: (run: Run) => boolean;
  /** Words that must each be in the run's instance, arm or verdict, in any letter case. */
  readonly search?: string;
  /** By instance when absent. */
  readonly order?: RunOrder;
  readonly descending?: boolean;
}

interface Chosen {
  readonly run: Run;
  readonly arm: Arm;
}

/** The place of each run when they are ordered by a text. Each distinct text is compared only once. */
function placesBy(chosen: readonly Chosen[], textOf: (item: Chosen) => string): number[] {
  const texts = chosen.map(textOf);
  const places = new Map([...new Set(texts)].sort(compareNames).map((text, place) => [text, place]));
  return texts.map((text) => places.get(text)!);
}

function sortKeys(chosen: readonly Chosen[], { order, keep }: RunChoice): number[] {
  switch (order) {
    case 'seconds':
      return chosen.map(({ run }) => run.seconds ?? Number.MAX_VALUE);
    case 'verdict':
      return placesBy(chosen, ({ run }) => run.verdict);
    case 'solver':
      return placesBy(chosen, ({ arm }) => solverLabelOf(arm));
    case 'reformulation':
      return placesBy(chosen, ({ arm }) => formulationLabel(arm));
    case 'instance':
      return placesBy(chosen, ({ run }) => run.instance.name);
    case undefined:
      // Doubts about an answer come before doubts about a time.
      return chosen.map(({ run }) => Number(keep === isDoubt && !run.unsound));
  }
}

export function chooseRuns(arms: readonly Arm[], choice: RunChoice): Chosen[] {
  const words = choice.search?.toLowerCase().split(/\s+/).filter(Boolean) ?? [];
  const armTexts = new Map(arms.map((arm) => [arm, `${armLabel(arm)} ${arm.reformulation} ${arm.solver}`]));
  const matches = (run: Run, arm: Arm): boolean => {
    const text = `${run.instance.name} ${armTexts.get(arm)} ${run.verdict}`.toLowerCase();
    return words.every((word) => text.includes(word));
  };
  const chosen: Chosen[] = [];
  forEachRun(arms, (run, arm) => {
    if (choice.keep(run) && (words.length === 0 || matches(run, arm))) chosen.push({ run, arm });
  });
  const [keys, instances] = [sortKeys(chosen, choice), placesBy(chosen, ({ run }) => run.instance.name)];
  const sign = choice.descending ? -1 : 1;
  return [...chosen.keys()]
    .sort((a, b) => sign * (keys[a]! - keys[b]!) || instances[a]! - instances[b]!)
    .map((index) => chosen[index]!);
}

/** The rows of the chosen runs, in their order. One run can stand in a sweep under several names. */
export function rowsOfRuns<Row extends Pick<JudgedRun, 'run' | 'instance' | 'solver' | 'reformulation'>>(
  chosen: readonly Chosen[],
  rows: readonly Row[],
): Row[] {
  const keyOf = (...parts: (string | number)[]): string => JSON.stringify(parts);
  const byKey = new Map(
    rows.map((row) => [keyOf(row.run, row.instance, row.solver, row.reformulation), row]),
  );
  return chosen.flatMap(
    ({ run, arm }) => byKey.get(keyOf(run.id, run.instance.name, arm.solver, arm.reformulation)) ?? [],
  );
}

/** Up to `limit` of the chosen runs, from the one at `first`, with all that the database knows of them. */
export async function readRunList(
  database: Database,
  sweepId: number,
  arms: readonly Arm[],
  choice: RunChoice & { readonly first?: number; readonly limit: number },
): Promise<RunList> {
  const { first = 0, limit } = choice;
  const chosen = chooseRuns(arms, choice);
  const shown = chosen.slice(first, first + limit);
  if (shown.length === 0) return { total: chosen.length, runs: [] };
  const ids = shown.map(({ run }) => run.id);
  const names = shown.map(({ run }) => run.instance.name);
  return {
    total: chosen.length,
    runs: rowsOfRuns(shown, await readJudgedRuns(database, sweepId, ids, names)),
  };
}
