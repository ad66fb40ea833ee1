/** k-means: each point chooses a centre, and pays its squared distance from it. */
import { seededRandom } from '../../support/random.js';
import type { VariableDocument } from '../model-shape.js';
import { plus, refuseOversize, SEED, upTo } from './parts.js';
import type { Family, ParameterValues } from './types.js';

const instanceName = ({ dimensions, clusters, points, seed }: ParameterValues): string =>
  `kmeans-d${dimensions}-k${clusters}-p${points}-s${seed}`;

export const kmeans: Family = {
  name: 'kmeans',
  parameters: {
    clusters: { kind: 'integer', min: 1, max: 100, default: 3 },
    points: { kind: 'integer', min: 1, max: 10_000, default: 10 },
    dimensions: { kind: 'integer', min: 1, max: 100, default: 2 },
    seed: SEED,
  },
  rowKinds: { nonlinear: true, nonPolynomial: false },
  instanceName,
  valuesOf(name) {
    const match = /^kmeans-d(\d+)-k(\d+)-p(\d+)-s(\d+)$/.exec(name);
    const keys = ['dimensions', 'clusters', 'points', 'seed'];
    return match && Object.fromEntries(keys.map((key, i) => [key, Number(match[i + 1])]));
  },
  generate(values) {
    const name = instanceName(values);
    const [clusters, points] = [upTo(Number(values.clusters)), upTo(Number(values.points))];
    const axes = upTo(Number(values.dimensions));
    refuseOversize(name, 2 * clusters.length * points.length * axes.length);
    const random = seededRandom(name);
    const variables: Record<string, VariableDocument> = {};
    for (const k of clusters) for (const j of axes) variables[`c${k}_${j}`] = { lower: -1, upper: 1 };
    for (const i of points) variables[`d${i}`] = { lower: 0, upper: 2 * points.length * axes.length };
    return {
      format: 'gdp/1',
      name,
      variables,
      minimize: points.map((i) => `d${i}`).join(' + '),
      // Ordering the centres removes the symmetry between clusters.
      constraints: clusters.slice(1).map((k) => `c${k - 1}_1 <= c${k}_1`),
      disjunctions: points.map((i) => {
        const point = axes.map(() => random.uniform(-1, 1));
        const distance = (k: number): string =>
          point.map((p, j) => `(${plus(`c${k}_${j + 1}`, -p)})^2`).join(' + ');
        return {
          name: `point${i}`,
          disjuncts: clusters.map((k) => ({ name: `Y${i}_${k}`, constraints: [`d${i} >= ${distance(k)}`] })),
        };
      }),
    };
  },
};
