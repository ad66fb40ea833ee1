import { describe, expect, test } from 'vitest';
import { parseExpression } from '../../../gdp/parse-expression.js';
import { rangeOf, tightRangeOf } from '../../../gdp/interval.js';
import { seededRandom } from '../../../support/random.js';
import { accepts, evaluate } from '../oracle/lift.js';
import { between, either, METHODS, modelOf, reformulate, refusal, rowTexts } from '../oracle/models.js';
import { randomModel } from '../oracle/random-model.js';
import { disjunctRows } from '../../../gdp/row-kinds.js';

const oneRow = (variables: object, row: string) =>
  modelOf({ variables, disjunctions: [either({ A: [row], B: [] })] });
const refused = (model, method: string) => refusal(() => reformulate(model, method), 'UnsupportedError');

describe('missing bounds', () => {
  test('Big-M names the bound that it needs, and needs no other', () => {
    const variables = { p: { upper: 5 }, q: { upper: 5 } };
    expect(refused(oneRow(variables, 'p - q <= 1'), 'bigm')).toBe(
      'row A.constraints[0] has no finite M: q has no lower bound; give it one, or give the row a bigM',
    );
    expect(rowTexts(reformulate(oneRow(variables, 'p + q <= 1'), 'bigm').program)).toContain(
      'p + q + 9*A <= 10',
    );
  });

  test('a bound that solvers read as infinity is no bound', () => {
    for (const method of ['bigm', 'hull'])
      expect(refused(oneRow({ x: between(0, 1e30) }, 'x <= 1'), method)).toMatch(/x has no upper bound/);
    expect(refused(oneRow({ x: between(0, 100) }, 'exp(x) <= 2'), 'bigm')).toMatch(
      /A.constraints\[0\].*bounds of x/,
    );
  });

  test.each(['hull', 'gehr', 'cehr'])('%s names the variable and the nested row', (method) => {
    const model = modelOf({
      variables: { x: { lower: 0 } },
      disjunctions: [either({ A: { disjunctions: [either({ C: ['x >= 1'], D: [] })] }, B: [] })],
    });
    expect(refused(model, method)).toMatch(/row C.constraints\[0\].*x has no upper bound/);
  });

  test.each([
    ['binary-mult', 'log(x) >= 1'],
    ['bigm', 'sqrt(x) >= 2'],
  ])('%s keeps %s defined although x has no bound', (method, row) => {
    const { program } = reformulate(oneRow({ x: {} }, row), method);
    for (const x of [-1e9, -1, 0, 5]) expect(accepts(program, [x, 0, 1]), `x = ${x}`).toBe(true);
    expect([-1, 2, 5].map((x) => accepts(program, [x, 1, 0]))).toEqual([false, false, true]);
  });
});

describe.each(METHODS)('%s', (method) => {
  test.each([
    'log(x) >= 0',
    'sqrt(x) >= 1',
    '1/x >= 0.2',
    'x^-2 <= 1',
    'x^x >= 2',
    'log(log(x)) >= -1',
    'sqrt(x - 3.9) >= 0',
    'tan(x) >= 1',
    'log(abs(x)) >= 1',
    'sqrt(min(x, 2)) >= 1',
    '1/sin(x) <= -1 + min(0, x)*9',
  ])('keeps the points at which %s is undefined while its disjunct is off', (row) => {
    const { program } = reformulate(oneRow({ x: between(-4, 4) }, row), method);
    for (const x of [-4, -1, 0, 0.5, 1, 4]) expect(accepts(program, [x, 0, 1]), `x = ${x}`).toBe(true);
    expect(accepts(program, [4, 1, 0])).toBe(true);
    expect(accepts(program, [-0.5, 1, 0])).toBe(false);
  });

  test('takes disjuncts whose domains do not meet', () => {
    const model = modelOf({
      variables: { x: between(-4, 4) },
      disjunctions: [either({ A: ['log(x) >= 1'], B: ['log(-x) >= 1'] })],
    });
    const { program } = reformulate(model, method);
    expect(
      [
        [3, 1, 0],
        [-3, 0, 1],
        [2, 1, 0],
        [-2, 0, 1],
        [3, 0, 1],
      ].map((point) => accepts(program, point)),
    ).toEqual([true, true, false, false, false]);
  });

  test('loses no digits on a box far from the origin', () => {
    const { program } = reformulate(
      oneRow({ x: between(1e9 - 10, 1e9 + 10) }, '(x - 1000000003)^2 <= 1'),
      method,
    );
    expect([1, 2, 4, 4.01].map((offset) => accepts(program, [1e9 + offset, 1, 0], 1e-6))).toEqual([
      false,
      true,
      true,
      false,
    ]);
  });
});

test('the hull refuses a row that is defined nowhere', () => {
  expect(refused(oneRow({ x: between(-4, -1) }, 'log(x) <= 1'), 'hull')).toMatch(
    /A.constraints\[0\].*bounds of x/,
  );
});

test('only the exact hulls refuse a power that is too large to multiply out', () => {
  const names = [...'abcdefghij'];
  const model = oneRow(
    Object.fromEntries(names.map((name) => [name, between(0, 0.1)])),
    `(${names.join(' + ')})^60 <= 1`,
  );
  expect(refused(model, 'gehr')).toMatch(/row A.constraints\[0\] is too large to multiply out/);
  expect(reformulate(model, 'hull').rowPaths).toEqual({ hull: 1 });
  expect(reformulate(model, 'bigm').rowPaths).toEqual({ bigm: 1 });
});

test.each([
  ['(x + y)^2', 'cehr'],
  ['(0.1*x + 0.7*y - 0.3*z)^2 + (0.3*x - z)^2', 'cehr'],
  ['1e-14*x^2 + 1e-14*y^2', 'cehr'],
  ['1e9*(x - y/3)^2', 'cehr'],
  ['x^2 + 0.1*3*y^2 - 0.3*y^2 - 0.1*3*z^2 + 0.3*z^2', 'cehr'],
  ['1e-14*x^2 - 1e-14*y^2', 'gehr'],
  ['1e9*x^2 - 1e-9*y^2', 'gehr'],
  ['x^2 + 2.000001*x*y + y^2', 'gehr'],
  ['x^2 + y*z', 'gehr'],
  ['(x + y)^2 + (x + z)^2 - x^2 - 2*y*z', 'gehr'],
])('convexity is judged whatever the size: %s', (body, path) => {
  const variables = { x: between(-1, 1), y: between(-1, 1), z: between(-1, 1) };
  expect(reformulate(oneRow(variables, `${body} <= 1`), 'cehr').rowPaths).toEqual({ [path]: 1 });
});

describe('intervals', () => {
  test.each([
    ['(x - 1)^2', 0, 9],
    ['x*x', 0, 9],
    ['x^3', -8, 27],
    ['1/(x + 3)', 1 / 6, 1],
    ['1/x', -Infinity, Infinity],
    ['(x + 2)^-2', 1 / 25, Infinity],
    ['abs(x)', 0, 3],
    ['abs(x - 4)', 1, 6],
    ['min(x, 1)', -2, 1],
    ['max(x, -x/2, -1)', -1, 3],
    ['sin(x)', -1, 1],
    ['sin(x/2)', Math.sin(-1), Math.sin(1.5)],
    ['cos(x)', Math.cos(3), 1],
    ['cos(x + 2.5)', -1, Math.cos(0.5)],
    ['sin(1/x)', -1, 1],
    ['tan(x/2)', Math.tan(-1), Math.tan(1.5)],
    ['tan(x)', -Infinity, Infinity],
    ['tanh(1/x)', -1, 1],
    ['x*(1 + x) - x', 0, 9],
  ])('%s on [-2, 3]', (text, lower, upper) => {
    const range = tightRangeOf(
      parseExpression(text, () => 0),
      [between(-2, 3)],
    );
    expect(range).toEqual({ lower: expect.closeTo(lower, 9), upper: expect.closeTo(upper, 9) });
  });

  test('hold every value of a random row', () => {
    const random = seededRandom('intervals');
    for (let seed = 0; seed < 60; seed++) {
      const { variables, disjunctions } = randomModel(seed).model;
      for (const { body } of disjunctRows(disjunctions)) {
        const [{ lower, upper }, plain] = [tightRangeOf(body, variables), rangeOf(body, variables)];
        const values = Array.from({ length: 20 }, () =>
          evaluate(
            body,
            variables.map((side) => random.uniform(side.lower, side.upper)),
          ),
        );
        expect(values.filter((value) => value < lower - 1e-9 || value > upper + 1e-9)).toEqual([]);
        expect(lower >= plain.lower - 1e-9 && upper <= plain.upper + 1e-9).toBe(true);
      }
    }
  });
});
