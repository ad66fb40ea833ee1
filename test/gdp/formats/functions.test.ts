/** abs, min, max, sin, cos, tan and tanh in solver files. */
import { describe, expect, it } from 'vitest';
import { checkPoint } from '../../../gdp/check.js';
import { writeProgram } from '../../../gdp/formats/index.js';
import { UnsupportedError } from '../../../support/errors.js';
import { fileForSolver, pointOf, read, solveFiles, valueAt } from './oracles.js';

const minimizing = (minimize: string, lower = -1.5, upper = 1.5) =>
  read(JSON.stringify({ format: 'gdp/1', variables: { x: { lower, upper } }, minimize }), 'json');

const FUNCTIONS: [text: string, value: (x: number) => number][] = [
  ['abs(x - 1) + x/2', (x) => Math.abs(x - 1) + x / 2],
  ['max(x, -2*x, 0.25, x^2 - 1) + x', (x) => Math.max(x, -2 * x, 0.25, x ** 2 - 1) + x],
  ['-min(x + 1, 2 - x, max(x, 1.25))', (x) => -Math.min(x + 1, 2 - x, Math.max(x, 1.25))],
  ['sin(3*x) + cos(x)', (x) => Math.sin(3 * x) + Math.cos(x)],
  ['tan(x/2)^2 - x/2', (x) => Math.tan(x / 2) ** 2 - x / 2],
  ['tanh(2*x) - x', (x) => Math.tanh(2 * x) - x],
];

describe.each([[[]], [['min', 'max', 'tan', 'tanh']], [['abs', 'min', 'max', 'tanh']]])(
  'a .nl file without %j',
  (lacking) => {
    it.each(FUNCTIONS)('holds %s', (text, value) => {
      const { content } = writeProgram(minimizing(text).model!, 'nl', { lacking });
      if (lacking.length > 0) expect(content).not.toMatch(/^o(11|12|37)$/m);
      const { model } = read(content, 'nl');
      for (const x of [-1.4, -0.3, 0, 0.6, 1.2])
        expect(valueAt(model!, model!.objective, [x])).toBeCloseTo(value(x), 12);
    });
  },
);

it('gives SCIP each function in a form that it solves, also from a .nl file that has it', async () => {
  const instances = FUNCTIONS.map(([text]) =>
    read(writeProgram(minimizing(text).model!, 'nl').content, 'nl'),
  );
  // Far from 0, a tanh written with exp(2x) would pass SCIP's infinity.
  instances.push(minimizing('tanh(x) - x', -1, 400));
  const grid = Array.from({ length: 60_001 }, (_, i) => -1.5 + i / 20_000);
  const optima = [
    ...FUNCTIONS.map(([, value]) => grid.reduce((best, x) => Math.min(best, value(x)), Infinity)),
    -399,
  ];
  const files = instances.map((instance) => fileForSolver(instance, 'scip'));
  (await solveFiles('scip', files)).forEach((answer, i) => {
    expect(answer).toMatchObject({ status: 'optimal', objective: expect.closeTo(optima[i], 3) });
    expect(
      checkPoint(instances[i].model!, pointOf(files[i], answer), answer.objective).violation,
    ).toBeLessThan(1e-5);
  });
});

it('writes them for GAMS, in a model type that takes kinks', () => {
  const { content } = writeProgram(minimizing('max(abs(x), tanh(x))').model!, 'gms');
  expect(content).toContain('objective =e= max(abs(x), tanh(x));');
  expect(content).toContain('using DNLP');
});

it('writes abs as a root for BARON, which has no trigonometry', () => {
  expect(writeProgram(minimizing('abs(x)').model!, 'bar').content).toContain('minimize (x^2)^0.5;');
  for (const name of ['sin', 'cos', 'tan']) {
    expect(() => writeProgram(minimizing(`max(1, ${name}(x))`).model!, 'bar')).toThrow(
      `it has the function ${name}`,
    );
  }
});

it('refuses a rewriting that would be huge', () => {
  const nested = minimizing(`${'max(x, -'.repeat(40)}x${')'.repeat(40)}`);
  expect(() => fileForSolver(nested, 'scip')).toThrow(UnsupportedError);
});
