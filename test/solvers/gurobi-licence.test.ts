import { afterAll, expect, test, vi } from 'vitest';
import { gurobi } from '../../solvers/gurobi.js';
import { gurobiStandIn } from '../support/sweeps.js';
import { newFolder, solveModel } from './harness.js';
import { KNAPSACK } from './models.js';

const licence = gurobiStandIn(newFolder());
for (const [name, value] of Object.entries(licence.env)) vi.stubEnv(name, value);
afterAll(() => vi.unstubAllEnvs());

const spec = { solver: 'gurobi', options: {} };
const probe = () => gurobi.probe(spec, { install: false });

async function expectFault(trouble: string) {
  licence.fail(trouble);
  expect(await probe()).toEqual({ version: '13.0.0' });
  await expect(solveModel(spec, KNAPSACK)).rejects.toMatchObject({
    scope: 'solver',
    symptom: expect.stringContaining(trouble.slice(6)),
    mend: expect.stringContaining('seats'),
  });
}

test.each([
  '10009 Request denied: use limit (1) exceeded',
  '10030 Too many sessions',
  '10022 No route to host',
])('the error %s is a fault, and does not hide the version', expectFault);

test('no licence is `unsupported` until one has worked, and a fault from then on', async () => {
  licence.fail('10009 No Gurobi license found');
  expect(await probe()).toEqual({ missing: expect.stringContaining('No Gurobi license found') });
  expect((await solveModel(spec, KNAPSACK)).status).toBe('unsupported');
  licence.recover();
  expect(await probe()).toEqual({ version: '13.0.0' });
  await expectFault('10009 No Gurobi license found');
});

test("a licence's size limit stays `unsupported`", async () => {
  licence.fail('10010 Model too large for size-limited license');
  expect((await solveModel(spec, KNAPSACK)).status).toBe('unsupported');
});
