/** `bigm-tight` against `bigm`: the same instances and SCIP options, building included, two solves at a time. */
import { atLeast, atMost, type Figure } from './support/figure.js';
import {
  compareAll,
  FIRST_SEED,
  meanSecondsOf,
  quadratic,
  unfinishedOf,
  type Comparison,
  type Group,
} from './support/reformulation-runs.js';

const METHODS = ['bigm', 'bigm-tight'] as const;

/**
 * Fixed by rule: every n from 4 to 6 with 3 to 6 disjunctions, cycling through 10 to 15 disjuncts; every convex n
 * from 3 to 7; and sizes of the rest that SCIP finishes. `bigm` may be cut short only where `bigm-tight` finishes long
 * before; elsewhere the limit is the paper's.
 */
const GROUPS: Group[] = [
  {
    family: 'random-nonconvex',
    limit: 50,
    instances: [4, 5, 6].flatMap((n, row) =>
      [3, 4, 5, 6].map((disjunctions, column) => quadratic(n, disjunctions, 10 + ((4 * row + column) % 6))),
    ),
  },
  {
    family: 'random-convex',
    limit: 300,
    instances: [3, 4, 5, 6, 7].map((n) => quadratic(n, n < 6 ? 3 : 4, 7 + n)),
  },
  {
    family: 'kmeans',
    limit: 300,
    instances: [10, 11, 12].map((points) => ({ dimensions: 2, clusters: 3, points })),
  },
  {
    family: 'layout',
    limit: 300,
    instances: [
      { instance: 'CLay0203', norm: 'l1' },
      { instance: 'CLay0204', norm: 'l2' },
      { instance: 'CLay0304', norm: 'l1' },
    ],
  },
  { family: 'cstr', limit: 300, instances: [1, 2, 4].map((stages) => ({ stages })) },
];

function figureOf({ family, limit }: Group, own: readonly Comparison<(typeof METHODS)[number]>[]): Figure {
  const speedUp = meanSecondsOf(own, 'bigm') / meanSecondsOf(own, 'bigm-tight');
  const same = own.filter(
    ({ runs }) => Object.keys(runs['bigm-tight'].measurement.rowPaths).join() === 'bigm',
  ).length;
  const detail =
    `${own.length} instances, ${same} left as bigm; unfinished in ${limit} s: ` +
    `bigm ${unfinishedOf(own, 'bigm')}, bigm-tight ${unfinishedOf(own, 'bigm-tight')}`;
  const figure =
    family === 'random-nonconvex'
      ? atLeast(`${family}: speed-up over bigm`, speedUp, 5, '×', detail)
      : atMost(`${family}: time against bigm`, 1 / speedUp, 1.1, '×', detail);
  return { ...figure, met: figure.met && unfinishedOf(own, 'bigm-tight') === 0 };
}

export function run(firstSeed = FIRST_SEED, groups = GROUPS): Promise<Figure[]> {
  return compareAll(groups, METHODS, firstSeed, figureOf);
}
