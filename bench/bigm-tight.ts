/** `bigm-tight` against `bigm`: the same instances and SCIP options, building included, two solves at a time. */
import { solveOnce } from '../activities/solve-once.js';
import { checkPoint } from '../gdp/check.js';
import { findFamily, type ParameterValues } from '../gdp/families/index.js';
import type { Model } from '../gdp/model.js';
import { parseModel } from '../gdp/read-model.js';
import { modelText } from '../gdp/write-model.js';
import { DEFAULT_TOLERANCES } from '../solvers/types.js';
import { atLeast, atMost, digits, type Figure } from './support/figure.js';

/** The method was tuned on seeds below 100. */
const FIRST_SEED = 1001;
const SLOTS = 2;

/** `bigm` may be cut short only where `bigm-tight` finishes long before; elsewhere the limit is the paper's. */
const limitOf = (family: string): number => (family === 'random-nonconvex' ? 50 : 300);

const quadratic = (dimensions: number, disjunctions: number, disjuncts: number): ParameterValues => ({
  dimensions,
  disjunctions,
  disjuncts,
  constraints: 10,
});

/**
 * Fixed by rule: every n from 4 to 6 with 3 to 6 disjunctions, cycling through 10 to 15 disjuncts; every convex n
 * from 3 to 7; and sizes of the rest that SCIP finishes.
 */
const INSTANCES: Record<string, ParameterValues[]> = {
  'random-nonconvex': [4, 5, 6].flatMap((n, row) =>
    [3, 4, 5, 6].map((disjunctions, column) => quadratic(n, disjunctions, 10 + ((4 * row + column) % 6))),
  ),
  'random-convex': [3, 4, 5, 6, 7].map((n) => quadratic(n, n < 6 ? 3 : 4, 7 + n)),
  kmeans: [10, 11, 12].map((points) => ({ dimensions: 2, clusters: 3, points })),
  layout: [
    { instance: 'CLay0203', norm: 'l1' },
    { instance: 'CLay0204', norm: 'l2' },
    { instance: 'CLay0304', norm: 'l1' },
  ],
  cstr: [1, 2, 4].map((stages) => ({ stages })),
};

type Run = Awaited<ReturnType<typeof solveOnce>>;

interface Pair {
  readonly family: string;
  readonly model: Model;
  readonly plain: Run;
  readonly tight: Run;
}

const totalOf = ({ measurement }: Run): number =>
  (measurement.seconds ?? NaN) + (measurement.buildSeconds ?? NaN);

/** An unfinished run is charged only the limit, so the ratio is a lower bound when `bigm-tight` finished. */
const secondsOf = (run: Run, limit: number): number => (run.verdict === 'timeout' ? limit : totalOf(run));

async function solvePair(familyName: string, values: ParameterValues, tightFirst: boolean): Promise<Pair> {
  const family = findFamily(familyName)!;
  const name = family.instanceName(values);
  const text = modelText(family.generate(values), 'json');
  const file = { fileName: `${name}.json`, bytes: Buffer.from(text) };
  const solve = (reformulation: string): Promise<Run> =>
    solveOnce(file, { reformulation, limits: { seconds: limitOf(familyName), memoryBytes: null } });
  const early = tightFirst ? await solve('bigm-tight') : null;
  const plain = await solve('bigm');
  const tight = early ?? (await solve('bigm-tight'));
  const detail = (run: Run): string => {
    const { buildSeconds, nodes, objective } = run.measurement;
    return `${run.verdict} in ${digits(totalOf(run))} s (build ${digits(buildSeconds ?? NaN)}), ${nodes} nodes, ${objective}`;
  };
  console.error(`${name}\n  bigm        ${detail(plain)}\n  bigm-tight  ${detail(tight)}`);
  return { family: familyName, model: parseModel(text, file.fileName), plain, tight };
}

/** Every family minimises, so neither side's bound may pass the other's point. At two optima that is equality. */
function isSound({ model, plain, tight }: Pair): boolean {
  // An unfinished run may have no point, or claim a worse objective than its point has.
  const isChecked = ({ verdict, values }: Run): boolean =>
    verdict === 'timeout'
      ? !values || checkPoint(model, values, null).violation <= DEFAULT_TOLERANCES.check
      : verdict === 'optimal' && values !== null;
  const isBelow = (
    { measurement: { bound } }: Run,
    { measurement: { checkedObjective: value } }: Run,
  ): boolean => bound === null || value === null || bound - value <= Math.max(1e-4 * Math.abs(value), 1e-5);
  return isChecked(plain) && isChecked(tight) && isBelow(plain, tight) && isBelow(tight, plain);
}

function figureOf(family: string, pairs: readonly Pair[]): Figure {
  const limit = limitOf(family);
  const logs = pairs.map(({ plain, tight }) => Math.log(secondsOf(plain, limit) / secondsOf(tight, limit)));
  const speedUp = Math.exp(logs.reduce((total, log) => total + log, 0) / logs.length);
  const unfinished = (side: 'plain' | 'tight'): number =>
    pairs.filter((pair) => pair[side].verdict === 'timeout').length;
  const same = pairs.filter(({ tight }) => Object.keys(tight.measurement.rowPaths).join() === 'bigm').length;
  const detail =
    `${pairs.length} instances, ${same} left as bigm; unfinished in ${limit} s: ` +
    `bigm ${unfinished('plain')}, bigm-tight ${unfinished('tight')}`;
  const figure =
    family === 'random-nonconvex'
      ? atLeast(`${family}: speed-up over bigm`, speedUp, 5, '×', detail)
      : atMost(`${family}: time against bigm`, 1 / speedUp, 1.1, '×', detail);
  return { ...figure, met: figure.met && unfinished('tight') === 0 };
}

export async function run(firstSeed = FIRST_SEED, instances = INSTANCES): Promise<Figure[]> {
  // Installs and warms the solver, which the first pair must not pay for.
  await solvePair('cstr', { stages: 1 }, false);
  const queue = Object.entries(instances)
    .flatMap(([family, list]) =>
      list.map((values, i) => ({ family, values: { ...values, seed: firstSeed + i } })),
    )
    .entries();
  const pairs: Pair[] = [];
  async function slot(): Promise<void> {
    for (const [position, { family, values }] of queue)
      pairs.push(await solvePair(family, values, position % 2 === 1));
  }
  await Promise.all(Array.from({ length: SLOTS }, slot));
  const unsound = pairs.filter((pair) => !isSound(pair)).map(({ model }) => model.name);
  return [
    ...Object.keys(instances).map((family) =>
      figureOf(
        family,
        pairs.filter((pair) => pair.family === family),
      ),
    ),
    atMost(
      'instances with a failed check or objectives that disagree',
      unsound.length,
      0,
      '',
      unsound.join(', '),
    ),
  ];
}
