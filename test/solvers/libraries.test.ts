import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { checkPoint } from '../../gdp/check.js';
import { findSolver } from '../../solvers/index.js';
import { findPython } from '../../support/tools/python.js';
import { solve } from '../../solvers/solve.js';
import { DEFAULT_TOLERANCES } from '../../solvers/types.js';
import { instanceOf, logOf, modelRequest, requestFor, seconds, solveModel } from './harness.js';
import { DISCS, KNAPSACK, marketSplit, withFreeRay } from './models.js';

// Gurobi's tests need the user's own gurobipy and licence, so they run only when asked for.
const withGurobi = process.env.HULLSWEEP_TEST_GUROBI === '1';
const gurobi = withGurobi ? ['gurobi'] : [];

const OWN_NAMES = {
  scip: {
    time: 'limits/time',
    gap: 'limits/gap',
    whole: 'limits/nodes',
    nodes: 'limits/nodes',
    statistics: { 'display/freq': 1 },
    iterations: /s\| *\d+ \| *\d+ \| *(\d+) \|/g,
  },
  highs: {
    time: 'time_limit',
    gap: 'mip_rel_gap',
    whole: 'mip_max_nodes',
    nodes: 'mip_max_nodes',
    iterations: /LP iterations +(\d+)/g,
  },
  gurobi: {
    time: 'TimeLimit',
    gap: 'MIPGap',
    whole: 'SolutionLimit',
    nodes: 'NodeLimit',
    iterations: /\((\d+) simplex iterations/g,
  },
};

describe.each(['scip', 'highs', ...gurobi])('%s', (solver) => {
  const adapter = findSolver(solver.toUpperCase())!;
  const own = OWN_NAMES[solver as keyof typeof OWN_NAMES];
  const hard = marketSplit();

  test('is the version that runs are identified by', async () => {
    const probe = await adapter.probe({ solver, options: {} }, { install: true });
    expect(probe).toEqual({ version: adapter.pinnedVersion ?? expect.stringMatching(/^\d+\.\d+\.\d+$/) });
  });

  test('gives the optimum, its point, bound, trace, log and measurements', async () => {
    const request = modelRequest({ solver }, KNAPSACK);
    const outcome = await solve(request);
    expect(outcome).toMatchObject({ status: 'optimal', reason: null, objective: 9, bound: 9 });
    expect([outcome.values!.get('x'), outcome.values!.get('y')]).toEqual([2, 1]);
    expect(outcome.trace.at(-1)).toEqual([outcome.seconds, 9, 9]);
    expect(outcome.cpuSeconds).toBeGreaterThan(0);
    expect(outcome.peakMemoryBytes).toBeGreaterThan(2 ** 20);
    expect(outcome.settings).toMatchObject({ [own.time]: 60, [own.gap]: 1e-6 });
    expect(logOf(request)).toMatch(/optimal/i);
  });

  test('a timeout with an incumbent is not optimal', async () => {
    const { status, objective, bound, values, trace } = await solveModel({ solver }, hard, seconds(1));
    expect(status).toBe('timeout');
    expect(bound).toBeGreaterThan(objective!);
    expect(checkPoint(instanceOf(hard).model!, values!, objective).violation).toBeLessThan(1e-5);
    expect(trace.length).toBeGreaterThan(1);
    expect(trace.map(([time]) => time)).toEqual(trace.map(([time]) => time).sort((a, b) => a - b));
  });

  test('a gap limit is not a failure', async () => {
    const tolerances = { ...DEFAULT_TOLERANCES, relativeGap: 0.2 };
    const { status, objective, bound } = await solveModel({ solver }, hard, { tolerances });
    expect(status).toBe('optimal');
    expect(bound).toBeGreaterThan(objective! + 0.5);
  });

  test('keeps its point and bound when it has to be interrupted', async () => {
    const outcome = await solveModel({ solver, options: { [own.time]: 1000 } }, hard, seconds(0.1));
    expect(outcome).toMatchObject({ status: 'timeout', reason: null, bound: expect.any(Number) });
    expect(outcome.values!.size).toBeGreaterThanOrEqual(70);
  });

  test('stops after the root node with its bound', async () => {
    const { status, bound, nodes } = await solveModel({ solver }, hard, { mode: 'root' });
    const relaxed = await solveModel({ solver }, hard, { mode: 'relax' }, { relax: true });
    expect([status, relaxed.status]).toEqual(['stopped', 'optimal']);
    expect(nodes).toBeLessThanOrEqual(2);
    expect(relaxed.bound).toBeCloseTo(relaxed.objective!, 4);
    expect(bound).toBeLessThanOrEqual(relaxed.objective! + 1e-4);
  });

  test('reports the counters that its log shows, and the bound that a root-only run ends with', async () => {
    const request = modelRequest({ solver, options: { [own.nodes]: 50, ...own.statistics } }, hard);
    const { metrics, seconds } = await solve(request);
    const root = await solveModel({ solver }, hard, { mode: 'root' });
    expect(metrics.lpIterations).toBe(Number([...logOf(request).matchAll(own.iterations)].at(-1)![1]));
    expect(metrics.rootBound).toBeCloseTo(root.bound!, 4);
    expect(metrics.firstPointSeconds).toBeGreaterThan(0);
    expect(metrics.firstPointSeconds).toBeLessThan(seconds);
    expect((await solveModel({ solver }, KNAPSACK)).metrics.rootBound).toBe(9);
  });

  test('has no first point and no root bound when it stops at once', async () => {
    const { status, metrics } = await solveModel({ solver, options: { [own.time]: 0 } }, hard);
    expect([status, metrics.firstPointSeconds, metrics.rootBound]).toEqual(['timeout', undefined, undefined]);
  });

  test.each([
    [29, 'infeasible'],
    [31, 'unbounded'],
  ])('settles "infeasible or unbounded": with a total of %d it is %s', async (total, status) => {
    const outcome = await solveModel({ solver }, withFreeRay(total));
    expect(outcome).toMatchObject({ status, objective: null, bound: null, values: null });
  });

  test('names unknown options and bad values', async () => {
    const misspelt = own.time.slice(0, -1);
    const options = { [misspelt]: 1, [own.gap]: -1, [own.whole]: 1.5, [own.time]: '1e3' };
    expect(await adapter.checkOptions({ solver, options })).toEqual([
      { option: misspelt, cause: expect.stringContaining(`did you mean "${own.time}"`) },
      { option: own.gap, cause: expect.stringContaining('bad value -1') },
      { option: own.whole, cause: 'bad value 1.5: it takes a whole number' },
    ]);
    const outcome = await solveModel({ solver, options }, KNAPSACK);
    expect(outcome).toMatchObject({ status: 'error', reason: expect.stringContaining(misspelt) });
  });

  test('a file that it cannot read is an error, or unsupported if hullsweep cannot evaluate it either', async () => {
    const request = modelRequest({ solver }, KNAPSACK);
    writeFileSync(request.modelFile, 'g3 1 1 0\nROWS\n Q nonsense\n');
    expect((await solve(request)).status).toBe('error');
    if (solver !== 'gurobi') expect((await solve({ ...request, columns: null })).status).toBe('unsupported');
  });
});

describe.each(['scip', ...gurobi])('%s on nonlinear models', (solver) => {
  test.each(['bigm', 'hull', 'gehr', 'cehr', 'cehr-sqrt', 'binary-mult'])(
    'solves %s',
    async (reformulation) => {
      const { status, objective, values } = await solveModel(
        { solver },
        DISCS,
        {},
        { reformulation, epsilon: 0.01 },
      );
      expect(status).toBe('optimal');
      expect(objective).toBeCloseTo(1, 3);
      expect(values!.get('x')).toBeCloseTo(2, 3);
      expect(values!.get('Right')).toBeCloseTo(1, 4);
    },
  );

  test('keeps integers in nonlinear terms, ranges and functions', async () => {
    const integer = { type: 'integer', lower: 1, upper: 9 };
    const model = {
      variables: {
        both: integer,
        row: integer,
        goal: integer,
        u: { lower: 1, upper: 9 },
        v: { lower: 1, upper: 9 },
      },
      maximize: 'log(both) + sqrt(goal) + row + u - exp(v)/v + 2',
      constraints: ['2 <= both^3 <= 30', 'row^2 <= 20', 'goal <= 4.5', 'u*u == 6.25'],
    };
    const { objective } = await solveModel({ solver }, model);
    expect(objective).toBeCloseTo(Math.log(3) + 2 + 4 + 2.5 - Math.E + 2, 4);
  });
});

test('SCIP takes the text "false" as false', async () => {
  const model = { variables: { x: { lower: -1, upper: 2 } }, minimize: 'x', constraints: ['x^2 >= 0.25'] };
  const request = (quiet: string) =>
    modelRequest({ solver: 'scip', options: { 'display/relevantstats': quiet } }, model);
  const [off, on] = [request('false'), request('TRUE')];
  await Promise.all([solve(off), solve(on)]);
  expect([off, on].map((each) => logOf(each).includes('Solving Nodes'))).toEqual([false, true]);
});

test('a log that trickles and then floods is kept whole', async () => {
  const options = { 'display/freq': 1, 'limits/nodes': 2000 };
  const request = modelRequest({ solver: 'scip', options }, marketSplit());
  expect(await solve(request)).toMatchObject({ status: 'stopped', nodes: 2000 });
  const loggedNodes = [...logOf(request).matchAll(/s\| *([1-9]\d*) \|/g)].map(([, node]) => Number(node));
  expect([...new Set(loggedNodes)]).toEqual(Array.from({ length: 2000 }, (_, index) => index + 1));
  expect(logOf(request)).toContain('node limit reached');
});

test('a solver library is held to the memory limit', async () => {
  const limits = { seconds: 60, memoryBytes: 2 ** 23 };
  expect((await solveModel({ solver: 'scip' }, marketSplit(), { limits })).status).toBe('memory');
});

test.each(['mps', 'lp'] as const)('HiGHS refuses quadratic terms in .%s, and says where', async (format) => {
  const reasonFor = async (change: object) => {
    const { status, reason } = await solveModel(
      { solver: 'highs' },
      { ...KNAPSACK, ...change },
      {},
      { formats: [format] },
    );
    return `${status}: ${reason}`;
  };
  expect(await reasonFor({ maximize: 'x*y' })).toMatch(/^unsupported: .*the objective is quadratic/);
  expect(await reasonFor({ constraints: ['x <= 5', 'x*y <= 3'] })).toMatch(
    /^unsupported: .*row "\S+" is quadratic/,
  );
});

test.each([
  ['min\n x\nst\n c: x >= 2e5\nbounds\n x >= 5\nsemi\n x\nend\n', 'unsupported', 'semi-continuous'],
  ['max\n x\nst\n c: x <= 2e5\nbounds\n 5 <= x <= 1e7\nsemi\n x\nend\n', 'unsupported', 'semi-continuous'],
  ['min\n x\nst\n c: x >= 20\nbounds\n 5 <= x <= 9\nsemi\n x\nend\n', 'infeasible', ''],
  ['min\n x\nst\n c: 1e16 x + y >= 2\nend\n', 'unsupported', 'large_matrix_value'],
])('for HiGHS, %j is %s', async (text, status, reason) => {
  const request = requestFor({ solver: 'highs' }, { columns: ['x'] });
  const modelFile = join(request.workFolder, 'model.lp');
  writeFileSync(modelFile, text);
  const outcome = await solve({ ...request, modelFile });
  expect([outcome.status, outcome.reason ?? '']).toEqual([status, expect.stringContaining(reason)]);
});

test('HiGHS reads a file whatever its time limit', async () => {
  const outcome = await solveModel({ solver: 'highs', options: { time_limit: 1e-9 } }, marketSplit());
  expect(outcome.status).toBe('timeout');
});

const hasGurobipy = !(await execa(findPython(), ['-c', 'import gurobipy'], { reject: false })).failed;

test.skipIf(hasGurobipy)('without gurobipy, Gurobi is missing and its runs are unsupported', async () => {
  const spec = { solver: 'gurobi', options: { Nonsense: 1 } };
  const adapter = findSolver('gurobi')!;
  expect(await adapter.probe(spec, { install: true })).toEqual({
    missing: expect.stringContaining('install gurobipy'),
  });
  expect(await adapter.checkOptions(spec)).toEqual([]);
  expect(await solveModel(spec, KNAPSACK)).toMatchObject({
    status: 'unsupported',
    reason: expect.stringContaining('gurobipy'),
  });
});

test.runIf(withGurobi).each(['lp', 'mps'] as const)(
  'Gurobi reads our .%s files as we mean them',
  async (format) => {
    for (const [model, optimum] of [
      [KNAPSACK, 9],
      [DISCS, 1],
      [{ ...KNAPSACK, maximize: 'x - y - 2.5' }, -0.5],
    ] as const) {
      expect(
        (await solveModel({ solver: 'gurobi' }, model, {}, { formats: [format] })).objective,
      ).toBeCloseTo(optimum, 3);
    }
  },
);
