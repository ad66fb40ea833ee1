/** What `bigm-probe` writes, and when it leaves a model to `bigm-tight`. */
import { expect, test } from 'vitest';
import { checkPoint } from '../../../../gdp/check.js';
import { writeProgram } from '../../../../gdp/formats/index.js';
import { bigmProbe } from '../../../../gdp/reformulations/bigm-probe.js';
import { dropIntegrality } from '../../../../gdp/relax.js';
import { sha256 } from '../../../../support/hash.js';
import { between, either, modelOf, reformulate, rowTexts } from '../../oracle/models.js';
import { solveProgram } from '../../oracle/solve.js';
import { generated, quadraticFamily } from '../tight/support.js';
import { probed } from './support.js';

const apply = (model) => reformulate(model, 'bigm-probe');

/** Near is the best disjunct, at x = 1. */
const line = (more = {}, near: object = ['x^2 <= 1']) =>
  modelOf({
    variables: { x: between(-10, 10), z: between(0, 1) },
    minimize: '(x - 2)^2',
    disjunctions: [either({ Near: near, Far: ['(x - 7)^2 <= 1'], Empty: ['x^2 <= 1', 'x >= 2'] })],
    ...more,
  });

test('it drops what is empty or worse, and the last disjunct needs no M', () => {
  const { program, rowPaths } = apply(line());
  expect(rowPaths).toEqual({ dropped: 3, decided: 1 });
  expect(rowTexts(program).slice(0, 3)).toEqual(['Far + Empty <= 0', 'x^2 <= 1', 'Near == 1']);
  const [x, cost] = [program.variables[0], program.variables.at(-1)!];
  expect([x.lower, x.upper]).toEqual([expect.closeTo(0.98, 3), expect.closeTo(1.02, 3)]);
  expect(cost).toMatchObject({ name: 'objective#', lower: expect.closeTo(1, 5) });
});

test.each([
  ['logic', line({ logic: ['not Near'] })],
  ['a row that is not convex', line({}, ['x^2 <= 1', 'x^2 >= 4'])],
  ['a function', line({}, ['x^2 <= 1', 'exp(x) >= 3'])],
  [
    'a variable without bounds',
    line({ variables: { x: between(-10, 10), z: { lower: 3 } }, constraints: ['z <= x'] }),
  ],
  [
    'integrality',
    line({ variables: { x: between(-10, 10), z: { type: 'integer', ...between(0, 1) } } }, [
      'x^2 <= 1',
      '0.2 <= z <= 0.8',
    ]),
  ],
  [
    'a nested disjunction',
    line({}, { constraints: ['x^2 <= 1'], disjunctions: [either({ A: ['x >= 3'], B: ['x <= -3'] })] }),
  ],
  ['a violation below every tolerance', line({}, ['x^2 <= 1', 'z <= -1e-14'])],
])('a point that is infeasible only through %s cuts nothing', (_, model) => {
  const { problem, findings } = probed(model, 1e8)!;
  expect(findings.cutoff).toBeGreaterThan(16);
  expect(findings.bounds.allows(problem.options[1])).toBe(true);
});

test('a model with no feasible disjunct is infeasible', async () => {
  const { program, rowPaths } = apply(line({ constraints: ['x <= -5'] }));
  expect(rowPaths).toEqual({ dropped: 4 });
  expect((await solveProgram(program)).status).toBe('infeasible');
});

test("the user's M serves where no other can be computed", () => {
  const model = modelOf({
    variables: { x: between(-10, 10), free: {} },
    minimize: '(x - 2)^2',
    bigM: 50,
    disjunctions: [
      either({ A: ['x^2 <= 1'], B: ['x <= -5'] }),
      either({ C: ['free <= 1'], D: ['free >= 2'] }),
    ],
  });
  expect(apply(model).rowPaths).toEqual({ dropped: 1, decided: 1, 'bigm-user': 2 });
});

test.each([
  ['random-nonconvex', quadraticFamily('random-nonconvex', [3, 2, 4, 4])],
  ['layout', generated('layout', { instance: 'CLay0203', norm: 'l2' })],
  ['cstr', generated('cstr', { stages: 3 })],
  ['linear rows', line({ minimize: 'x', disjunctions: [either({ A: ['x <= 1'], B: ['x >= 3'] })] })],
  [
    'disjuncts that are all as good',
    line({ minimize: 'z', disjunctions: [either({ A: ['x^2 <= 1'], B: ['x >= 3'] })] }),
  ],
  ['no disjunction', line({ disjunctions: [] })],
])('on %s the program is that of bigm-tight', (_, model) => {
  expect(apply(model)).toEqual(reformulate(model, 'bigm-tight'));
});

test('the work passes the budget by little', () => {
  const model = generated('kmeans', { dimensions: 3, clusters: 4, points: 20, seed: 1 });
  for (const budget of [1e6, 1e7, 3e7]) {
    const { work, isComplete } = probed(model, budget)!.findings;
    expect([isComplete, work >= budget, work < budget + 5e5]).toEqual([false, true, true]);
  }
});

const SAMPLES = [
  quadraticFamily('random-convex', [3, 2, 5, 4]),
  generated('kmeans', { dimensions: 2, clusters: 2, points: 7, seed: 1 }),
];

test.each(SAMPLES)('$name has the optimum of bigm, and its relaxation does not pass it', async (model) => {
  const { program, rowPaths } = apply(model);
  expect(rowPaths.decided).toBeGreaterThan(0);
  const optimum = (await solveProgram(reformulate(model, 'bigm').program)).objective!;
  const { objective, point } = await solveProgram(program);
  expect(objective).toBeCloseTo(optimum, 4);
  expect(checkPoint(model, point!, objective).violation).toBeLessThan(1e-5);
  expect((await solveProgram(dropIntegrality(program))).objective).toBeCloseTo(optimum, 4);
});

test('the bytes change only with the version', () => {
  const hashes = SAMPLES.map((model) => sha256(writeProgram(apply(model).program, 'nl').content));
  expect([bigmProbe.version, ...hashes]).toMatchInlineSnapshot(`
    [
      1,
      "f03c7a7f7662c2c08fb45302952db790e2afbb309f413654e06d23d531c1d2bc",
      "b104252e9503cf0fab0873f9f391a99757c52f35714c103b17557825c03554b5",
    ]
  `);
});
