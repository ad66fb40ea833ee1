import { describe, expect, test } from 'vitest';
import { checkPoint } from '../../gdp/check.js';
import { accepts } from './oracle/lift.js';
import { METHODS, reformulate } from './oracle/models.js';
import { randomModel } from './oracle/random-model.js';

const cases = Array.from({ length: Number(process.env.HULLSWEEP_LIFTED_MODELS ?? 120) }, (_, seed) => {
  const sample = randomModel(seed);
  return { seed, ...sample, points: Array.from({ length: 20 }, sample.samplePoint) };
});

test('the sample has plenty of feasible and of infeasible points', () => {
  const feasible = cases.flatMap(({ points, isFeasible }) => points.map(isFeasible));
  expect(feasible.filter(Boolean).length).toBeGreaterThan(feasible.length / 8);
  expect(feasible.filter(Boolean).length).toBeLessThan(feasible.length / 2);
});

// bigm-probe may cut feasible points; reformulations/probe/rigour.test.ts holds it to what it must keep.
describe.each(METHODS.filter((method) => method !== 'bigm-probe'))('%s', (method) => {
  test('lifts every feasible point of a random model, and no other', () => {
    const wrong = cases.flatMap(({ seed, model, points, isFeasible }) => {
      const { program } = reformulate(model, method);
      expect(program.variables.slice(0, model.variables.length).map(({ name }) => name)).toEqual(
        model.variables.map(({ name }) => name),
      );
      expect(new Set(program.variables.map(({ name }) => name)).size).toBe(program.variables.length);
      return points
        .filter(
          (point) =>
            accepts(
              program,
              model.variables.map(({ name }) => point[name]),
            ) !== isFeasible(point),
        )
        .map((point) => ({ seed, point, feasible: isFeasible(point) }));
    });
    expect(wrong).toEqual([]);
  });
});

test('the check passes the feasible points of a random model, and no other', () => {
  for (const { seed, model, points, isFeasible, objective } of cases) {
    for (const point of points) {
      const { violation } = checkPoint(model, new Map(Object.entries(point)), objective(point));
      expect(violation < 1e-9, `seed ${seed} at ${JSON.stringify(point)}`).toBe(isFeasible(point));
    }
  }
});

test('the check finds Booleans for a point exactly when some exist', () => {
  for (const { seed, model, document, points, choices, isFeasible } of cases) {
    for (const point of points.slice(0, 4)) {
      const given = new Map(Object.keys(document.variables).map((name) => [name, point[name]]));
      const exists = choices.some((choice) => isFeasible({ ...point, ...choice }));
      expect(checkPoint(model, given, null).violation < 1e-9, `seed ${seed}`).toBe(exists);
    }
  }
});
