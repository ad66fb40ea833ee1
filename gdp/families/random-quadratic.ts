/** Gusev and Bernal Neira's random families: dense quadratic rows and objective on [-1, 1]ⁿ. */
import { seededRandom, type Random } from '../../support/random.js';
import { plus, refuseOversize, SEED, upTo } from './parts.js';
import type { Family, ParameterValues } from './types.js';

const PLANTED_POINTS = 10;
const MAX_SLACK = 0.01;
const MIN_EIGENVALUE = 0.1;

type Matrix = number[][];

/** Whether Q − shift·I has positive pivots only. */
function isDefinite(q: Matrix, shift: number): boolean {
  const a = q.map((row) => row.slice());
  for (let k = 0; k < a.length; k++) {
    const pivot = a[k]![k]! - shift;
    if (pivot <= 0) return false;
    for (let i = k + 1; i < a.length; i++) {
      const factor = a[i]![k]! / pivot;
      for (let j = k + 1; j <= i; j++) a[i]![j]! -= factor * a[j]![k]!;
    }
  }
  return true;
}

/** Found by bisection, since a library's last digits could change. With entries in [-1, 1], it lies in [-n, 1]. */
function smallestEigenvalue(q: Matrix): number {
  let [below, above] = [-q.length, 1];
  for (let step = 0; step < 50; step++) {
    const middle = (below + above) / 2;
    if (isDefinite(q, middle)) below = middle;
    else above = middle;
  }
  return below;
}

/** xᵀQx + cᵀx + d, with d such that the value at `planted`, where there is one, is just below 0. */
function drawQuadratic(random: Random, n: number, convex: boolean, planted?: readonly number[]): string {
  const raw = upTo(n).map(() => upTo(n).map(() => random.uniform(-1, 1)));
  const q = raw.map((row, i) => row.map((entry, j) => (entry + raw[j]![i]!) / 2));
  const shift = convex ? Math.max(0, MIN_EIGENVALUE - smallestEigenvalue(q)) : 0;
  let text = '';
  let value = 0;
  const add = (coefficient: number, monomial: string, atPlanted: number): void => {
    text = `${text ? plus(text, coefficient) : coefficient}*${monomial}`;
    value += coefficient * atPlanted;
  };
  const at = (i: number): number => planted?.[i] ?? 0;
  for (let i = 0; i < n; i++) {
    add(q[i]![i]! + shift, `x${i + 1}^2`, at(i) * at(i));
    for (let j = i + 1; j < n; j++) add(2 * q[i]![j]!, `x${i + 1}*x${j + 1}`, at(i) * at(j));
  }
  for (let i = 0; i < n; i++) add(random.uniform(-1, 1), `x${i + 1}`, at(i));
  return plus(text, planted ? -value - random.uniform(0, MAX_SLACK) : random.uniform(-1, 1));
}

/** The first draws of an instance. Point i satisfies disjunct i of every disjunction. */
function drawPoints(random: Random, n: number): number[][] {
  return upTo(PLANTED_POINTS).map(() => upTo(n).map(() => random.uniform(-1, 1)));
}

function randomFamily(family: string, convex: boolean): Family {
  const instanceName = ({
    dimensions,
    disjunctions,
    disjuncts,
    constraints,
    seed,
  }: ParameterValues): string =>
    `${family}-n${dimensions}-k${disjunctions}-d${disjuncts}-c${constraints}-s${seed}`;
  return {
    name: family,
    parameters: {
      dimensions: { kind: 'integer', min: 1, max: 100, default: 3 },
      disjunctions: { kind: 'integer', min: 1, max: 1000, default: 3 },
      disjuncts: { kind: 'integer', min: 1, max: 1000, default: 10 },
      constraints: { kind: 'integer', min: 1, max: 1000, default: 10 },
      seed: SEED,
    },
    rowKinds: { nonlinear: true, nonPolynomial: false },
    instanceName,
    valuesOf(name) {
      const match = /^(.*)-n(\d+)-k(\d+)-d(\d+)-c(\d+)-s(\d+)$/.exec(name);
      if (match?.[1] !== family) return null;
      const keys = ['dimensions', 'disjunctions', 'disjuncts', 'constraints', 'seed'];
      return Object.fromEntries(keys.map((key, i) => [key, Number(match[i + 2])]));
    },
    plantedPoints(values) {
      const points = drawPoints(seededRandom(instanceName(values)), Number(values.dimensions));
      return points
        .slice(0, Number(values.disjuncts))
        .map((point, i) =>
          Object.fromEntries([
            ...point.map((value, j) => [`x${j + 1}`, value] as const),
            ...upTo(Number(values.disjunctions)).map((k) => [`Y${k}_${i + 1}`, 1] as const),
          ]),
        );
    },
    generate(values) {
      const name = instanceName(values);
      const [n, disjunctions] = [Number(values.dimensions), Number(values.disjunctions)];
      const [disjuncts, constraints] = [Number(values.disjuncts), Number(values.constraints)];
      refuseOversize(name, (disjunctions * disjuncts * constraints * (n + 1) * (n + 2)) / 2);
      const random = seededRandom(name);
      const points = drawPoints(random, n);
      return {
        format: 'gdp/1',
        name,
        variables: Object.fromEntries(upTo(n).map((i) => [`x${i}`, { lower: -1, upper: 1 }])),
        minimize: drawQuadratic(random, n, convex),
        disjunctions: upTo(disjunctions).map((k) => ({
          name: `D${k}`,
          disjuncts: upTo(disjuncts).map((i) => ({
            name: `Y${k}_${i}`,
            constraints: upTo(constraints).map(
              () => `${drawQuadratic(random, n, convex, points[i - 1])} <= 0`,
            ),
          })),
        })),
      };
    },
  };
}

export const randomConvex = randomFamily('random-convex', true);
export const randomNonconvex = randomFamily('random-nonconvex', false);
