/** The two parts that must be exact: the bound from a guess, and the test of a point. */
import { expect, test } from 'vitest';
import { certifiedBound } from '../../../../gdp/reformulations/probe/certificate.js';
import { exactTestAt } from '../../../../gdp/reformulations/probe/exact.js';
import { Prober } from '../../../../gdp/reformulations/probe/prober.js';
import { problemOf } from '../../../../gdp/reformulations/probe/problem.js';
import { seededRandom } from '../../../../support/random.js';
import { between, either, modelOf } from '../../oracle/models.js';

/** In units of `unit` about `origin`, the disc of radius 2 is 3 from the point (3, 4), so the minimum is 9·weight. */
function disc(origin: number, unit: number, weight: number, rowWeight: number) {
  const [u, v] = ['x', 'y'].map((name) => `((${name} - ${origin})*${1 / unit})`);
  const range = between(origin - 5 * unit, origin + 5 * unit);
  return problemOf(
    modelOf({
      variables: { x: range, y: range },
      minimize: `${weight}*((${u} - 3)^2 + (${v} - 4)^2)`,
      disjunctions: [
        either({
          Disc: [`${rowWeight}*(${u}^2 + ${v}^2) <= ${4 * rowWeight}`],
          Touching: [`${u}^2 + ${v}^2 <= 1`, `(${u} - 2)^2 + ${v}^2 <= 1`],
          Apart: [`${u}^2 + ${v}^2 <= 1`, `(${u} - 2.01)^2 + ${v}^2 <= 1`],
        }),
      ],
    }),
  )!;
}

const SCALES = [2 ** -20, 1, 2 ** 20];
const SCALINGS = SCALES.flatMap((unit) =>
  SCALES.flatMap((weight) => SCALES.map((rowWeight) => [unit, weight, rowWeight] as const)),
).filter(([unit, weight, rowWeight]) => Math.max(weight, rowWeight) / unit ** 2 < 1e15);

test('the bound is just below the minimum, at any scale', () => {
  for (const [unit, weight, rowWeight] of SCALINGS) {
    const problem = disc(0, unit, weight, rowWeight);
    const prober = new Prober(problem);
    const [inDisc, touching, apart] = problem.options.map((option) => prober.bound([option], true) / weight);
    const scaling = `${unit}, ${weight}, ${rowWeight}`;
    expect(inDisc, scaling).toBeLessThanOrEqual(9);
    expect(inDisc, scaling).toBeGreaterThan(8.999);
    expect(touching, scaling).toBeLessThanOrEqual(20);
    expect(apart, scaling).toBe(Infinity);
  }
});

test('no guess gives a bound above the minimum, far from the origin either', () => {
  const random = seededRandom('guesses');
  const WILD = [NaN, Infinity, -Infinity, -1e3, 0, 1e300];
  let close = 0;
  for (const origin of [0, 1000, 2 ** 20]) {
    const { cost, options, lower, upper } = disc(origin, 1, 1, 1);
    const subproblem = { costs: [cost], rows: options[0].rows, lower, upper };
    for (let i = 0; i < 2000; i++) {
      const near = (value: number) =>
        random.next() < 0.05
          ? WILD[random.integer(0, 5)]
          : value + random.uniform(-1, 1) * 10 ** random.integer(-16, 2);
      // The solution is (1.2, 1.6), with the multiplier 1.5.
      const bound = certifiedBound(subproblem, {
        x: [near(origin + 1.2), near(origin + 1.6)],
        multipliers: [near(1.5)],
      });
      expect(bound).toBeLessThanOrEqual(9);
      if (bound > 8.99) close++;
    }
  }
  expect(close).toBeGreaterThan(300);
});

test.each([
  ['x + y <= 1', [1, 1e-30], false],
  ['x + y >= 1', [1, -1e-300], false],
  ['x + y == 1', [0.25, 0.75], true],
  // The double 0.1 is above a tenth, although ten of it round to 1.
  ['10*x <= 1', [0.1, 0], false],
  ['10*x >= 1', [0.1, 0], true],
  ['(x - y)^2 <= 0', [5e-324, 0], false],
  ['(x + 1)*(y - 1) == -2', [3, 0.5], true],
  ['1 <= x^3*y <= 2', [-1e100, -1e-299], false],
  ['exp(x) <= 9', [0, 0], false],
])('%s at %j is exactly %s', (text, point, holds) => {
  const [row] = modelOf({ variables: { x: {}, y: {} }, constraints: [text] }).rows;
  expect(exactTestAt(point)(row)).toBe(holds);
});
