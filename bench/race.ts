/** How often a race drops the best arm, in simulation; and one real race beside its whole sweep. */
import { findLosses } from '../analysis/race/rule.js';
import type { RankedArm } from '../analysis/ranking/ranking.js';
import { shiftedGeometricMean } from '../analysis/comparable/times.js';
import { armKey } from '../results/arms.js';
import type { ResultRow } from '../results/rows.js';
import { type Random, seededRandom } from '../support/random.js';
import { DEFAULT_RISK } from '../sweep/race-settings.js';
import { atMost, digits, type Figure } from './support/figure.js';
import { inWorkspace } from './support/workspace.js';

const RACES = 4000;
const INSTANCES = 100;
const LIMIT = 300;

const normal = (random: Random): number =>
  Math.sqrt(-2 * Math.log(1 - random.next())) * Math.cos(2 * Math.PI * random.next());

/** One instance's times: a difficulty that all arms share, and noise for each. */
const noisyTimes = (arms: number, step: number) => (random: Random) => {
  const difficulty = 3 + 1.5 * normal(random);
  return Array.from({ length: arms }, (_, arm) =>
    Math.min(Math.exp(difficulty + step * arm + normal(random)), LIMIT),
  );
};

const FIELDS: Record<string, (random: Random) => number[]> = {
  '2 equal arms': noisyTimes(2, 0),
  '20 equal arms': noisyTimes(20, 0),
  '5 arms, each 2% slower than the last': noisyTimes(5, 0.02),
  // The hardest case for any early decision: the two means are equal, but one arm nearly always trails.
  'an arm that wins seldom, and then by much': (random) => (random.next() < 0.1 ? [0, LIMIT] : [4.646, 0]),
};

function simulate(name: string, draw: (random: Random) => number[]): Figure {
  const random = seededRandom(name);
  let mistakes = 0;
  for (let race = 0; race < RACES; race++) {
    // Independent draws are in a random order as they come.
    const rows = Array.from({ length: INSTANCES }, () => draw(random));
    const means = rows[0]!.map((_, arm) => shiftedGeometricMean(rows.map((row) => row[arm]!))!);
    const best = means.indexOf(Math.min(...means));
    const losses = findLosses({
      arms: means.length,
      instances: INSTANCES,
      timeLimit: LIMIT,
      risk: DEFAULT_RISK,
      timesOf: (arm, place) => [rows[place]![arm]!],
    });
    if (losses.some(({ arm }) => arm === best)) mistakes++;
  }
  return atMost(
    `the best is dropped, of ${name}`,
    (100 * mistakes) / RACES,
    100 * DEFAULT_RISK,
    '%',
    `${mistakes} of ${RACES}`,
  );
}

const STUDY = {
  name: 'tuning',
  instances: [{ family: 'kmeans', dimensions: 2, clusters: 3, points: 6, seed: '1..50' }],
  solvers: [
    {
      solver: 'scip',
      grid: {
        'separating/maxrounds': [-1, 0],
        'propagating/maxrounds': [100, 0],
        'heuristics/subnlp/freq': [1, -1],
      },
    },
  ],
  limits: { time: 2 },
};

const secondsOf = (rows: readonly ResultRow[]): number =>
  rows.reduce((sum, { seconds, buildSeconds }) => sum + (seconds ?? 0) + (buildSeconds ?? 0), 0);

function realRace(): Promise<Figure> {
  return inWorkspace(async (space) => {
    async function study(race: boolean): Promise<{ ranking: RankedArm[]; rows: ResultRow[] }> {
      const file = space.write('tuning.json', { ...STUDY, race });
      const { ranking } = await space.hullsweep<{ ranking: RankedArm[] }>('run', file);
      return { ranking, rows: await space.results(STUDY.name) };
    }
    const raced = await study(true);
    const whole = await study(false);
    const winner = whole.ranking.find((arm) => armKey(arm) === armKey(raced.ranking[0]!))!;
    const dropped = new Set(
      raced.rows.filter(({ verdict }) => verdict === 'skipped').map(({ solver }) => solver),
    );
    const share = digits(secondsOf(raced.rows) / secondsOf(whole.rows));
    return {
      name: `a real race over ${whole.ranking.length} settings of SCIP`,
      figure: `its winner has rank ${winner.rank} (${winner.solver}; it dropped ${dropped.size}, and took ${share} of the core-hours)`,
      target: 'first in the whole sweep, or not told from the first',
      met: winner.rank === 1 || winner.tied,
    };
  });
}

export async function run(): Promise<Figure[]> {
  return [...Object.entries(FIELDS).map(([name, draw]) => simulate(name, draw)), await realRace()];
}
