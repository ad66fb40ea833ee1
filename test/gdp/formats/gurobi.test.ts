/** Needs the user's own gurobipy and licence, so it runs only when asked for. */
import { afterAll, describe, expect, it } from 'vitest';
import { solveOnce } from '../../../run/solve-once.js';
import { closeSolvers } from '../../../solvers/solve.js';
import { QUIRKS } from './quirks.js';

const minimizing = (minimize: string) =>
  JSON.stringify({ format: 'gdp/1', variables: { x: { lower: -1, upper: 2 } }, minimize });

const CASES = [
  ...QUIRKS.map(([name, { format, text, optimum }]) => [name, format, text, optimum] as const),
  ['abs', 'json', minimizing('abs(x - 1) + x/2'), 0.5],
  ['max', 'json', minimizing('max(x^2, -2*x, exp(x) - 9, 0.25) + x'), 0.125],
  ['min', 'json', minimizing('-min(x + 1, 2 - x)'), -1.5],
  ['tanh', 'json', minimizing('tanh(x)'), Math.tanh(-1)],
] as const;

afterAll(closeSolvers);

describe.runIf(process.env.HULLSWEEP_TEST_GUROBI === '1')('Gurobi', () => {
  it.each(CASES)('solves %s', async (_, format, text, optimum) => {
    const { verdict, measurement } = await solveOnce(
      { fileName: `m.${format}`, bytes: Buffer.from(text) },
      { reformulation: 'none', spec: { solver: 'gurobi', options: {} } },
    );
    expect(verdict, String(measurement.reason ?? measurement.checkNote)).toBe('optimal');
    expect(measurement.objective).toBeCloseTo(optimum, 4);
  });
});
