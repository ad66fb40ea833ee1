import { expect, test } from 'vitest';
import { modelHash } from '../../../gdp/model-hash.js';
import { parseModel } from '../../../gdp/read-model.js';
import { accepts } from '../oracle/lift.js';
import { between, either, modelOf, reformulate, refusal, rowTexts } from '../oracle/models.js';

const withDisjunct = (A: object, more = {}) =>
  modelOf({ variables: { x: between(0, 10), free: {} }, disjunctions: [either({ A, B: [] })], ...more });

test('each side takes the nearest M, and computes one where there is none', () => {
  const nested = either({ C: ['x <= 4'], D: { bigM: { lower: 3 }, constraints: ['x == 5'] } });
  const constraints = ['x <= 1', { row: '2 <= x <= 3', bigM: { upper: 20 } }];
  const { program, rowPaths } = reformulate(
    withDisjunct({ bigM: { upper: 30 }, constraints: [...constraints, 'x >= 1'], disjunctions: [nested] }),
    'bigm',
  );
  expect(rowTexts(program).slice(2)).toEqual([
    'x + 30*A <= 31',
    'x - 2*A >= 0',
    'x + 20*A <= 23',
    'x - A >= 0',
    'x + 30*C <= 34',
    'x - 3*D >= 2',
    'x + 30*D <= 35',
  ]);
  expect(rowPaths).toEqual({ 'bigm-user': 4, bigm: 1 });
});

test("bigm-tight takes the user's M only where it can prove none, and the hull never does", () => {
  const { program, rowPaths } = reformulate(withDisjunct(['x <= 1', 'free <= 1'], { bigM: 2 }), 'bigm-tight');
  expect(rowPaths['bigm-user']).toBe(1);
  expect(accepts(program, [10, 3, 0, 1])).toBe(true);
  expect(accepts(program, [10, 3.5, 0, 1])).toBe(false);
  expect(reformulate(withDisjunct(['x <= 1'], { bigM: 2 }), 'hull').program).toEqual(
    reformulate(withDisjunct(['x <= 1']), 'hull').program,
  );
});

test('an M that holds for a row as written cuts nothing off when the row needs a guard', () => {
  const { program } = reformulate(withDisjunct(['log(x) <= 0'], { bigM: Math.log(10) }), 'bigm');
  for (const x of [0, 10]) expect(accepts(program, [x, 0, 0, 1]), `x = ${x}`).toBe(true);
});

test("an M is part of a model's identity", () => {
  const models = [
    withDisjunct(['x <= 1']),
    withDisjunct(['x <= 1'], { bigM: 2 }),
    withDisjunct(['x <= 1'], { bigM: 3 }),
    withDisjunct({ constraints: ['x <= 1'], bigM: 2 }),
    withDisjunct([{ row: 'x <= 1', bigM: 2 }]),
    withDisjunct([{ row: 'x <= 1', bigM: { lower: 2 } }]),
  ];
  expect(new Set(models.map(modelHash)).size).toBe(models.length);
  expect(modelHash(withDisjunct([{ row: 'x <= 1' }], { bigM: null }))).toBe(modelHash(models[0]));
});

const yaml = (row: string, more = '') => `format: gdp/1
variables: { x: {} }
minimize: x
disjunctions:
  - disjuncts:
      - name: A
        constraints:
          - ${row}
${more}`;

test('an M may be typed in quotes or with an exponent', () => {
  const model = parseModel(yaml('{ row: x <= 1, bigM: { upper: "2.5" } }', "bigM: '1e3'"), 'm.yaml');
  expect(model.bigM).toEqual({ lower: 1000, upper: 1000 });
  expect(model.disjunctions[0].disjuncts[0].rows[0].bigM).toEqual({ upper: 2.5 });
});

test.each([
  [yaml('x <= 1', 'bigM: -5'), /m.yaml:9.*bigM.*cannot be negative/],
  [yaml('x <= 1', 'bigM: 1e30'), /m.yaml:9.*bigM.*as infinite/],
  [yaml('x <= 1', 'bigM: large'), /m.yaml:9.*bigM.*give a number/],
  [yaml('x <= 1', 'bigm: 5'), /m.yaml:9.*did you mean "bigM"/],
  [yaml('{ row: x <= 1, M: 5 }'), /m.yaml:8.*bigM/],
  [yaml('{ row: y <= 1, bigM: 5 }'), /m.yaml:8.*unknown variable "y"/],
])('a bad M is refused with its place (%#)', (text, message) => {
  expect(refusal(() => parseModel(text, 'm.yaml'))).toMatch(message);
});
