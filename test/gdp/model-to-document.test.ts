import { expect, test } from 'vitest';
import { checkPoint } from '../../gdp/check.js';
import { readInstance } from '../../gdp/instance.js';
import { documentOf } from '../../gdp/write-model.js';
import { accepts, evaluate } from './oracle/lift.js';
import { between, either, modelOf, reformulate, refusal } from './oracle/models.js';
import { randomModel } from './oracle/random-model.js';

test('a random model, written and read back, has the same variables, points and objective', () => {
  for (let seed = 0; seed < 60; seed++) {
    const { model, samplePoint, isFeasible, objective } = randomModel(seed);
    const copy = modelOf({ minimize: undefined, ...documentOf(model) });
    expect([copy.variables, copy.sense]).toEqual([model.variables, model.sense]);
    const { program } = reformulate(copy, 'bigm');
    for (const point of Array.from({ length: 10 }, samplePoint)) {
      const values = copy.variables.map(({ name }) => point[name]);
      expect(accepts(program, values), `seed ${seed}`).toBe(isFeasible(point));
      expect(evaluate(copy.objective, values)).toBeCloseTo(objective(point), 9);
    }
  }
});

test('every M, a constant row and a fixed indicator are kept', () => {
  const A = { bigM: { upper: -2 }, constraints: ['0 <= -1', { row: 'x <= 1', bigM: 7 }] };
  const disjunctions = [either({ A, B: [] })];
  const model = modelOf({ variables: { x: between(0, 3) }, bigM: 5, disjunctions });
  const variables = model.variables.with(1, { ...model.variables[1], upper: 0 });
  expect(documentOf({ ...model, variables })).toMatchObject({
    bigM: 5,
    disjunctions: [{ disjuncts: [A, { name: 'B' }] }],
    logic: ['not A'],
  });
});

const lp = (text: string) => readInstance(Buffer.from(`min\n${text}\nend\n`), 'm.lp').model!;

test('the names of a solver file become legal and stay apart', () => {
  const copy = modelOf(documentOf(lp('a#b + 2 a_b + 4 xor\nst\nr: a#b + a_b + xor >= 1')));
  const [hashed, kept, word] = copy.variables.map(({ name }) => name);
  expect(kept).toBe('a_b');
  const point = new Map([
    [hashed, 1],
    [kept, 1],
    [word, 1],
  ]);
  expect(checkPoint(copy, point, 7).violation).toBe(0);
});

test('what gdp/1 cannot hold is refused', () => {
  const sets = [{ name: 's', type: 1 as const, members: [0, 1], weights: [1, 2] }];
  const model = {
    ...lp('x + y\nst\nr: x + y >= 1'),
    special: { sets, indicatorRows: [], semiContinuous: [] },
  };
  expect(refusal(() => documentOf(model), 'UnsupportedError')).toBe('gdp/1 cannot hold special ordered sets');
});
