/** Expressions, models, documents, and .lp, .mps and .nl files are fuzzed beside their own tests. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readResults } from '../exchange/import/read-results.js';
import { readInstance } from '../gdp/instance.js';
import { parseSolu } from '../gdp/solu.js';
import { parseAmplSolution } from '../solvers/results/ampl-sol.js';
import { parsePoint, parseTimes } from '../solvers/results/baron-listing.js';
import { parseJsonResult } from '../solvers/results/json-result.js';
import { BadResult } from '../solvers/results/result-file.js';
import { InputError } from '../support/errors.js';
import { summarizePlan } from '../sweep/plan.js';
import { readSweep } from '../sweep/read-sweep.js';
import { SMALL_QPLIB, smallOsil } from './gdp/formats/library-files.js';
import { DEFINED_VARIABLE_NL } from './gdp/formats/quirks.js';
import { makeProject } from './support/cli.js';
import { TINY_MODEL } from './support/sweeps.js';

const WORDS = [
  ...`0 -1 0.5 1e999 1e-999 99999999999 NaN null true [] {} [[]] {a:1} * & ! ~ " ' \\ , ; : .. 1..0 é
    __proto__ constructor toString scip bigm none optimal =inf= 05:00`.split(/\s+/),
  ...['', ' ', '\n', '\t', '\0'],
];

/** A text with a few of its words and marks replaced, by others of its own or from the list. */
function mutated(text: string) {
  const pieces = text.match(/[\w.-]+|[^]/g);
  const edit = fc.tuple(fc.nat(pieces.length - 1), fc.constantFrom(...WORDS, ...new Set(pieces)));
  return fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) => edits.reduce((edited, [at, word]) => edited.with(at, word), pieces).join(''));
}

const project = makeProject({ 'tiny.yaml': TINY_MODEL, 'known.solu': '=opt= tiny 1\n' });
const imported = (name: string) => (text: string) =>
  readResults(project.write(name, text), { timeLimit: '9' }).runs;

const PARSERS = {
  'a sweep': [
    `name: s
instances: [{family: kmeans, points: 3..4, seed: [1, 2]}, {family: layout, norm: l1}, {files: tiny.yaml}]
reformulations: [bigm, hull]
epsilon: [1e-2, 1e-4]
solvers: [scip, {name: a, solver: scip, options: {k: 1}, pool: p, seats: 2}, {name: c, command: [x, "{model}"], format: lp}]
exclude: [{solver: a, family: kmeans, seed: 1}, {instance: tiny, epsilon: 1e-2, mode: root}]
modes: [solve, root]
seeds: 0..2
limits: {time: 5m, memory: 8GB}
tolerances: {check: 1e-5}
references: known.solu`,
    (text) => summarizePlan(readSweep(project.write('sweep.yaml', text))),
  ],
  'a .solu file': [
    '=opt= a 1.5\n=best= b -2\n=bestdual= b -3\n=inf= c\n',
    (text) => [...parseSolu(text, 'a.solu')],
  ],
  'a table': [
    'instance,reformulation,epsilon,solver,mode,seed,status,seconds,objective,bound,violation\n' +
      'a,hull,1e-4,scip,solve,0,optimal,4.5,-1,-1.1,0\n"b,c",bigm,,scip,root,1,timeout,9,,2,\n',
    imported('runs.csv'),
  ],
  'a trace file': [
    '* Trace Record Definition\n* InputFileName,SolverName,Direction,ModelStatus,SolverStatus,ObjectiveValue,SolverTime\n*\nm,SCIP,0,1,1,3.5,0.25\nn,SCIP,1,8,3,NA,9\n',
    imported('runs.trc'),
  ],
  'an OSiL file': [smallOsil(), (text) => readInstance(Buffer.from(text), 'a.osil').model],
  'a QPLIB file': [SMALL_QPLIB, (text) => readInstance(Buffer.from(text), 'a.qplib').model],
  'a .col file': [
    'x[1,2]\ny\n',
    (text) =>
      readInstance(Buffer.from(DEFINED_VARIABLE_NL), 'a.nl', { columnNames: Buffer.from(text) }).model,
  ],
  'a .sol file': [
    'solved\n\nOptions\n3\n1\n1\n0\n1\n1\n2\n2\n0.5\n1\n2\nobjno 0 0\n',
    (text) => parseAmplSolution(text, ['x', 'y'], false),
  ],
  'a JSON result': ['{"status": "optimal", "objective": 1, "nodes": 3, "values": {"x": 2}}', parseJsonResult],
  "BARON's times": [
    'problem 1 2 1 2 9.0 9.1 1 1 0 17 3 5 0.02',
    (text) => parseTimes(text, 'minimize').status,
  ],
  "BARON's point": [
    'The best solution found is:\nvariable xlo xbest xup\nx 0 2.0 2\nThe above solution has an objective value of: 9',
    (text) => parsePoint(text, ['x']),
  ],
};

const refuseNaN = (_key: string, value: unknown) => {
  expect(value).not.toBeNaN();
  return value instanceof Map ? [...value] : value;
};

test.each(Object.entries(PARSERS))(
  '%s, damaged, is read without a NaN or refused with a cause',
  (_, [text, parse]) => {
    parse(text);
    const property = fc.property(mutated(text), (damaged) => {
      try {
        JSON.stringify(parse(damaged), refuseNaN);
      } catch (error) {
        if (!(error instanceof InputError || error instanceof BadResult)) throw error;
      }
    });
    fc.assert(property, { seed: 1, numRuns: Number(process.env.HULLSWEEP_FUZZ ?? 400), unbiased: true });
  },
);
