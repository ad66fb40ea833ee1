/**
 * Published times, replayed through the rule of `race`. KMEANS_RESULTS is the path of the paper's
 * kmeans-results.csv, and ASLIB that of a checkout of aslib_data.
 */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { decideRace, raceOrder, rivalsOf } from '../analysis/race/decide.js';
import { armMean, timeMeasure } from '../analysis/comparable/times.js';
import { openServices } from '../infra/services.js';
import { type Arm, armKey, type Run } from '../results/arms.js';
import { readSweep } from '../results/read-sweep.js';
import { findSweep } from '../store/sweeps.js';
import { EnvironmentError } from '../support/errors.js';
import { DEFAULT_RISK, type RaceSettings } from '../sweep/race-settings.js';
import { atMost, digits, type Figure, median } from './support/figure.js';
import { inWorkspace } from './support/workspace.js';

const SHUFFLES = 200;

interface Table {
  readonly name: string;
  readonly file: string;
  readonly flags: readonly string[];
  readonly within: RaceSettings['within'];
  readonly target: number;
}

function pathFrom(variable: string, what: string, ...inside: string[]): string {
  const path = resolve(process.env[variable] ?? '', ...inside);
  if (!process.env[variable] || !existsSync(path))
    throw new EnvironmentError(`set ${variable} to the path of ${what}`);
  return path;
}

function tables(): Table[] {
  const kmeans = pathFrom('KMEANS_RESULTS', "the paper's kmeans-results.csv");
  return [
    { name: 'kmeans', file: kmeans, flags: ['--time-limit', '300'], within: 'solver', target: 0.4 },
    ...['MIP-2016', 'SAT20-MAIN'].map((name) => {
      const file = pathFrom(
        'ASLIB',
        'a checkout of github.com/coseal/aslib_data',
        name,
        'algorithm_runs.arff',
      );
      return { name, file, flags: [], within: null, target: 0.25 };
    }),
  ];
}

/** The time that the runs really took, whatever the race charged them. */
const costOf = (runs: readonly Run[]): number =>
  runs.reduce((sum, { seconds, timeLimit }) => sum + Math.min(seconds ?? timeLimit, timeLimit), 0);

/** A dropped arm stops at the decision, as it does with one slot. */
function replay(rivals: readonly Arm[], seed: string): { cost: number; dropped: Set<string> } {
  const { drops } = decideRace(rivals, { risk: DEFAULT_RISK, within: null, seed }, new Set());
  const ends = new Map(drops.map((drop) => [armKey(drop), drop.after]));
  const places = new Map(raceOrder(rivals[0]!, seed).map((instance, place) => [instance, place]));
  const made = rivals.flatMap((arm) => {
    const end = ends.get(armKey(arm)) ?? Infinity;
    return arm.runs.filter(({ instance }) => places.get(instance)! < end);
  });
  return { cost: costOf(made), dropped: new Set(ends.keys()) };
}

function figureOf({ name, within, target }: Table, rivals: readonly Arm[]): Figure {
  const meanOf = ({ runs }: Arm): number => armMean(runs, timeMeasure(false))!;
  const best = rivals.reduce((a, b) => (meanOf(b) < meanOf(a) ? b : a));
  const whole = costOf(rivals.flatMap(({ runs }) => runs));
  const races = Array.from({ length: SHUFFLES }, (_, shuffle) => replay(rivals, `shuffle ${shuffle}`));
  const mistakes = races.filter(({ dropped }) => dropped.has(armKey(best))).length;
  return atMost(
    `${name}${within ? `, ${best[within]}` : ''}: ${rivals.length} arms, ${best.runs.length} instances`,
    median(races.map(({ cost }) => cost / whole)),
    target,
    ' of the core-hours',
    `the best arm alone takes ${digits(costOf(best.runs) / whole)}, and was dropped in ${mistakes} of ${SHUFFLES}`,
  );
}

export function run(): Promise<Figure[]> {
  const chosen = tables();
  return inWorkspace(async (space) => {
    const services = await openServices(['database'], space.home);
    try {
      const figures: Figure[] = [];
      for (const table of chosen) {
        await space.hullsweep('import', table.file, '--name', table.name, ...table.flags);
        const arms = (await readSweep(services.database, (await findSweep(services.database, table.name)).id))
          .arms;
        for (const rivals of rivalsOf(arms, { risk: DEFAULT_RISK, within: table.within }))
          figures.push(figureOf(table, rivals));
      }
      return figures;
    } finally {
      await services.close();
    }
  });
}
