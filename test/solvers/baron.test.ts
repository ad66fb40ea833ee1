import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { baron } from '../../solvers/baron.js';
import { solve } from '../../solvers/solve.js';
import { modelRequest, newFolder, solveModel } from './harness.js';
import { DISCS, KNAPSACK } from './models.js';

const spec = { solver: 'baron', options: {} };
const INFINITY = '0.99999999999999999322095E+051';
const POINT = `The best solution found is:

  variable\t\txlo\t\t\txbest\t\t\t\txup
  X\t\t\t0\t\t\t2.0000000000000000\t2
  y\t\t\t0\t\t\t.10000000000000000E+001\t9

The above solution has an objective value of:  9.0000000000000000
`;

/** A stand-in that writes the given listings. */
function mockBaron(bounds: string, statuses: string, results = POINT) {
  const program = join(newFolder(), 'baron');
  const times = `problem 1 2 1 2 ${bounds} ${statuses} 0 17 3 5 0.02 0.03`;
  const script = `#!/bin/sh\n[ -s "$1" ] || exit 1\necho ' BARON version 25.3.19. Built: LNX-64'\necho '${times}' > tim.lst\necho '${results}' > res.lst\n`;
  writeFileSync(program, script, { mode: 0o755 });
  vi.stubEnv('HULLSWEEP_BARON', program);
}

afterEach(() => vi.unstubAllEnvs());

test('BARON gets its options before the model, and its answer is read', async () => {
  mockBaron('9.0 9.000001', '1 1');
  expect(await baron.probe(spec, { install: false })).toEqual({ version: '25.3.19' });
  const request = modelRequest({ ...spec, options: { epsr: 0.01, LicName: 'my licence' } }, KNAPSACK, {
    mode: 'root',
    seed: 2,
  });
  const values = new Map([
    ['x', 2],
    ['y', 1],
  ]);
  expect(await solve(request)).toMatchObject({
    status: 'optimal',
    objective: 9,
    bound: 9.000001,
    nodes: 17,
    values,
  });
  const [options, model] = readFileSync(join(request.workFolder, 'run.bar'), 'utf8').split(
    /(?<=^}\n\n)(?=\/\/)/m,
  );
  expect(model).toBe(readFileSync(request.modelFile, 'utf8'));
  for (const line of ['MaxTime: 60;', 'threads: 1;', 'MaxIter: 1;', 'seed: 2;', 'LicName: "my licence";'])
    expect(options).toContain(line);
  expect(options!.match(/epsr.*/gi)).toEqual(['EpsR: 0.01;']);
});

test.each([
  ['0.5 9.0', '4 4', POINT, { status: 'timeout', objective: 9, bound: 0.5 }],
  [`0.5 ${INFINITY}`, '3 5', '', { status: 'stopped', objective: null, bound: 0.5, values: null }],
  ['0.5 9.0', '1 4', POINT, { status: 'stopped', objective: 9 }],
  [`${INFINITY} ${INFINITY}`, '1 2', '', { status: 'infeasible', objective: null }],
  ['0 0', '11 5', '', { status: 'unsupported', objective: null, reason: expect.stringContaining('licence') }],
  ['0 0', '10 5', '', { status: 'error', reason: expect.stringContaining('syntax') }],
  ['9.0 9.0', '1 1', POINT.slice(0, 90), { status: 'error', reason: expect.stringContaining('res.lst') }],
])('bounds %s with the statuses %s', async (bounds, statuses, results, expected) => {
  mockBaron(bounds, statuses, results);
  expect(await solveModel(spec, DISCS)).toMatchObject(expected);
});

test('an absent BARON is missing, and its runs are unsupported', async () => {
  vi.stubEnv('HULLSWEEP_BARON', 'no-such-baron');
  expect(await baron.probe(spec, { install: true })).toEqual({
    missing: expect.stringContaining('HULLSWEEP_BARON'),
  });
  expect((await solveModel(spec, DISCS)).status).toBe('unsupported');
});

test('the options of BARON 26 are taken', async () => {
  const names = ['RelGapType', 'DualFeasTol', 'PrimalCSTol', 'DualCSTol', 'ECTol', 'AllowHSL', 'AllowHighs'];
  const options = Object.fromEntries(names.map((name) => [name, 1]));
  expect(await baron.checkOptions({ ...spec, options })).toEqual([]);
});

test('options that BARON would ignore or misread are refused', async () => {
  const options = { MaxTim: 1, EpsA: '1; }', LicName: 'a"; b', NumLoc: 5 };
  expect((await baron.checkOptions({ ...spec, options })).map(({ cause }) => cause)).toEqual([
    expect.stringContaining('did you mean "MaxTime"'),
    expect.stringContaining('takes a number'),
    expect.stringContaining('without quotes'),
  ]);
});
