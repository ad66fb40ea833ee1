/** `bigm-probe` against `bigm` and `bigm-tight`: the same instances and SCIP options, building included. */
import { isDeepStrictEqual } from 'node:util';
import { atLeast, atMost, type Figure } from './support/figure.js';
import {
  compareAll,
  FIRST_SEED,
  meanSecondsOf,
  quadratic,
  unfinishedOf,
  type Comparison,
  type Group,
  type Run,
} from './support/reformulation-runs.js';

const METHODS = ['bigm', 'bigm-tight', 'bigm-probe'] as const;

interface Target extends Group {
  /** It names the group where a family has several. */
  readonly label?: string;
  /** The least speed-up over `bigm`, where there is a target for it. */
  readonly speedUp?: number;
}

/** Six shapes: each n in turn with 3 disjunctions, then with 4 and so on, and 10 to 15 disjuncts. */
const quadratics = (dimensions: readonly number[]): Group['instances'] =>
  Array.from({ length: 6 }, (_, i) =>
    quadratic(dimensions[i % dimensions.length]!, 3 + Math.floor(i / dimensions.length), 10 + i),
  );

/** Six instances each, from the small end of the paper's ranges, so that the whole takes under ten minutes. */
export const GROUPS: Target[] = [
  {
    family: 'random-convex',
    label: 'random-convex, n 5 to 7',
    speedUp: 3,
    limit: 30,
    instances: quadratics([5, 6, 7]),
  },
  {
    family: 'kmeans',
    speedUp: 3,
    limit: 30,
    instances: [
      { dimensions: 2, clusters: 3, points: 13 },
      { dimensions: 2, clusters: 3, points: 15 },
      { dimensions: 2, clusters: 4, points: 12 },
      { dimensions: 2, clusters: 5, points: 10 },
      { dimensions: 3, clusters: 3, points: 12 },
      { dimensions: 4, clusters: 3, points: 10 },
    ],
  },
  { family: 'random-convex', label: 'random-convex, n 3 and 4', limit: 15, instances: quadratics([3, 4]) },
  { family: 'random-nonconvex', limit: 15, instances: quadratics([3, 4]) },
  {
    family: 'layout',
    limit: 30,
    instances: ['CLay0203', 'CLay0204', 'CLay0303'].flatMap((instance) =>
      ['l1', 'l2'].map((norm) => ({ instance, norm })),
    ),
  },
  { family: 'cstr', limit: 8, instances: [1, 2, 3, 4, 5, 6].map((stages) => ({ stages })) },
];

const modelFileOf = ({ files }: Run) => files.find(({ name }) => name === 'model.nl')!.content;

/** An unfinished run of `bigm-probe` is a miss, unless its program is that of `bigm-tight`. */
function figuresOf(
  { family, label = family, limit, speedUp }: Target,
  own: readonly Comparison<(typeof METHODS)[number]>[],
): Figure[] {
  const [plain, tight, probe] = METHODS.map((method) => meanSecondsOf(own, method)) as [
    number,
    number,
    number,
  ];
  const unfinished = METHODS.map((method) => `${method} ${unfinishedOf(own, method)}`).join(', ');
  const changed = own.filter(
    ({ runs }) => !isDeepStrictEqual(modelFileOf(runs['bigm-probe']), modelFileOf(runs['bigm-tight'])),
  );
  const detail = `${own.length} instances, ${own.length - changed.length} left as bigm-tight; unfinished in ${limit} s: ${unfinished}`;
  const better = plain < tight ? 'bigm' : 'bigm-tight';
  return [
    ...(speedUp ? [atLeast(`${label}: speed-up over bigm`, plain / probe, speedUp, '×', detail)] : []),
    atMost(`${label}: time against the better, ${better}`, probe / Math.min(plain, tight), 1.1, '×', detail),
  ].map((figure) => ({ ...figure, met: figure.met && unfinishedOf(changed, 'bigm-probe') === 0 }));
}

export function run(firstSeed = FIRST_SEED, groups = GROUPS): Promise<Figure[]> {
  return compareAll(groups, METHODS, firstSeed, figuresOf);
}
