import { expect, test } from 'vitest';
import { generate, plantedPoints } from '../../gdp/index.js';
import { accepts } from './oracle/lift.js';
import { reformulate } from './oracle/models.js';

test.each([
  ['random-convex', { dimensions: 4, disjuncts: 12, seed: 0 }, 10],
  ['random-nonconvex', { disjunctions: 2, disjuncts: 3, seed: 7 }, 3],
  ['kmeans', {}, 0],
])('the points that %s plants are feasible', (family, parameters, count) => {
  const model = generate(family, parameters);
  const { program } = reformulate(model, 'binary-mult');
  expect(plantedPoints(model).map((point) => accepts(program, point, 0))).toEqual(Array(count).fill(true));
});

test('a name with parameters that the family does not take has no points', () => {
  const model = generate('random-convex');
  expect(plantedPoints({ ...model, name: 'random-convex-n9999999999-k3-d10-c10-s1' })).toEqual([]);
});
