import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { formatResults } from '../../exchange/export/format-results.js';
import { readResults } from '../../exchange/import/read-results.js';
import { saveResults } from '../../exchange/import/save-results.js';
import { readOutcomes } from '../../analysis/outcomes.js';
import { readResultRows } from '../../store/result-rows.js';
import { findSweep } from '../../store/sweeps.js';
import { makeProject } from '../support/cli.js';
import { useDatabase } from '../support/database.js';

const project = makeProject();
const services = useDatabase();

async function imported(file, name, options = {}) {
  await saveResults(services.database, readResults(file, { name, ...options }));
  return (await findSweep(services.database, name)).id;
}
const rowsOf = async (text, name, options = {}) =>
  readResultRows(services.database, await imported(project.write('runs.csv', text), name, options));
const verdictsOf = async (...args) => (await rowsOf(...args)).map(({ verdict }) => verdict);

const KMEANS = '../shared/reference/kmeans-results.csv';

test("the k-means runs give Gusev and Bernal Neira's table", async ({ skip }) => {
  skip(!existsSync(KMEANS), `${KMEANS} is absent`);
  const outcomes = await readOutcomes(
    services.database,
    await imported(KMEANS, 'kmeans', { timeLimit: '300' }),
  );
  const table = outcomes.map(({ solver, reformulation, counts, total }) =>
    [
      solver,
      reformulation,
      counts.optimal,
      counts.timeout,
      counts['false-infeasible'],
      counts.mismatch,
      total,
    ].join(' '),
  );
  expect(table.sort()).toEqual(
    [
      ...[
        'bigm 76 20 0 0',
        'hull 26 70 0 0',
        'gehr 69 27 0 0',
        'cehr 66 30 0 0',
        'binary-mult 28 68 0 0',
      ].map((row) => `gurobi ${row} 96`),
      ...[
        'bigm 83 13 0 0',
        'hull 27 3 18 48',
        'gehr 35 48 0 13',
        'cehr 61 35 0 0',
        'binary-mult 59 37 0 0',
      ].map((row) => `baron ${row} 96`),
      ...['bigm 69 27 0 0', 'hull 7 88 0 1', 'gehr 45 51 0 0', 'cehr 42 54 0 0', 'binary-mult 53 43 0 0'].map(
        (row) => `scip ${row} 96`,
      ),
    ].sort(),
  );
});

const TWO = 'instance,solver,status,seconds,objective\na,s,optimal,1,10\na,t,optimal,1,20';

test('the sense and the references decide the verdicts, and no other import does', async () => {
  expect(await verdictsOf(TWO, 'min', { timeLimit: '9' })).toEqual(['optimal', 'mismatch']);
  expect(await verdictsOf(TWO, 'max', { timeLimit: '9', sense: 'max' })).toEqual(['mismatch', 'optimal']);
  expect(await verdictsOf(TWO.replace('10', '20'), 'worse', { timeLimit: '9' })).toEqual([
    'optimal',
    'optimal',
  ]);
  const references = project.write('optima.solu', '=opt= a 5');
  expect(await verdictsOf(TWO, 'known', { timeLimit: '9', references })).toEqual(['mismatch', 'mismatch']);
});

test('a name in use is refused, and leaves nothing behind', async () => {
  await rowsOf(TWO, 'twice', { timeLimit: '9' });
  const before = await services.database.prisma.run.count();
  await expect(rowsOf(TWO, 'twice', { timeLimit: '9' })).rejects.toThrow('already a sweep named "twice"');
  expect(await services.database.prisma.run.count()).toBe(before);
});

test('bad input is refused before any service starts', async () => {
  project.write('bad.csv', `${TWO}\nb,s,optimal,soon`);
  const { exitCode, stderr } = await project.hullsweep(['import', 'bad.csv', '--time-limit', '5m']);
  expect([exitCode, existsSync(project.home)]).toEqual([2, false]);
  expect(stderr).toContain('bad.csv:4: column seconds: "soon" is not a number');
});

describe('results written out', () => {
  const MIXED = `instance,reformulation,epsilon,solver,mode,status,seconds,objective,bound,violation,timeLimit,family,parameter.n
"*a,=1",bigm,,right,solve,optimal,1,10,10,0,9,f,3
"*a,=1",bigm,,right,relax,optimal,1,2,2,,9,,
"*a,=1",bigm,,=worse,solve,optimal,1,11,11,0,9,,
"*a,=1",bigm,,invalid,solve,optimal,1,9,9,0.1,9,,
"*a,=1",bigm,,denier,solve,infeasible,1,,,,9,,
"*a,=1",bigm,,late,solve,optimal,9.5,10,10,0,9,,
"*a,=1",bigm,,closed,solve,timeout,9,10,10,0,9,,
"*a,=1",bigm,,open,solve,timeout,9,12,8,0,9,,
"*a,=1",hull,,right,solve,optimal,1,10,10,0,9,,
b,hull,0.1,right,solve,infeasible,2,,,,9,,
b,hull,0.01,right,solve,memory,2,,,,9,,`;

  test('as CSV are imported unchanged', async () => {
    const stripped = (rows) => rows.map((row) => ({ ...row, run: 0, referenceRun: 0, finishedAt: 0 }));
    const rows = await rowsOf(MIXED, 'mixed');
    expect(stripped(await rowsOf(formatResults(rows, 'csv'), 'mixed again'))).toEqual(stripped(rows));
  });

  test('as a trace file show PAVER no wrong answer or timeout as solved', async () => {
    const trace = formatResults(await rowsOf(MIXED, 'traced'), 'trace');
    const records = trace
      .split('\n')
      .filter((line) => line && !line.startsWith('*'))
      .map((line) => line.split(','));
    expect(new Set(records.map(({ length }) => length))).toEqual(new Set([14]));
    // The solver's name, then the model's and the solver's status, the objective and the bound.
    expect(records.map((fields) => [fields[1], ...fields.slice(4, 8)].join(' '))).toEqual([
      '=worse+bigm 13 10 NA NA',
      'closed+bigm 8 3 10 NA',
      'denier+bigm 13 10 NA NA',
      'invalid+bigm 13 10 NA NA',
      'late+bigm 8 3 10 NA',
      'open+bigm 8 3 12 8',
      'right+bigm 1 1 10 10',
      'right+hull+1e-1 1 1 10 10',
      'right+hull+1e-2 1 1 10 10',
      'right+hull+1e-1 19 1 NA NA',
      'right+hull+1e-2 14 2 NA NA',
    ]);
    const [first] = await rowsOf(trace, 'traced again', { timeLimit: '9' });
    expect(first).toMatchObject({
      instance: '*a,=1',
      reformulation: 'bigm',
      solver: '=worse',
      verdict: 'error',
    });
  });
});
