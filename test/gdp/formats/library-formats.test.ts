/** OSiL and QPLIB. */
import { describe, expect, it } from 'vitest';
import { checkPoint } from '../../../gdp/check.js';
import { buildSolverFile } from '../../../gdp/solver-file.js';
import { InputError, UnsupportedError } from '../../../support/errors.js';
import { BY_COLUMNS, osil, OSIL_OPTIMUM, SMALL_QPLIB, smallOsil } from './library-files.js';
import { fileForSolver, pointOf, read, solveFiles, valueAt } from './oracles.js';

const X = '<variable idx="0"/>';
const number = (value: number) => `<number value="${value}"/>`;
const withObjective = (expression: string) =>
  osil(`<variables><var/></variables><objectives><obj maxOrMin="max"/></objectives>
<nonlinearExpressions><nl idx="-1">${expression}</nl></nonlinearExpressions>`);

/** Maximizes 3a + b + 2c, with a + b + c ≤ 4, and a, b and c at most 1, 2 and 1.5. */
const three = (second: string, rest = '') =>
  osil(`<variables numberOfVariables="3"><var name="a" ub="1"/><var name="b" ub="2" ${second}/><var name="c" ub="1.5"/></variables>
<objectives><obj maxOrMin="max"><coef idx="0">3</coef><coef idx="1">1</coef><coef idx="2">2</coef></obj></objectives>
<constraints numberOfConstraints="1"><con ub="4"/></constraints>
<linearConstraintCoefficients numberOfValues="3"><start><el>0</el><el>3</el></start>
<colIdx><el mult="3" incr="1">0</el></colIdx><value><el mult="3">1</el></value></linearConstraintCoefficients>${rest}`);
const set = (type: number) =>
  `<specialOrderedSets numberOfSOS="1"><sos numberOfVar="3" type="${type}"><var idx="0"/><var idx="1"/><var idx="2"/></sos></specialOrderedSets>`;

it("solves OSiL files to the optimum worked out by hand, which SCIP's own reader finds too", async () => {
  const cases: [string, number][] = [
    [smallOsil(), OSIL_OPTIMUM],
    [smallOsil(BY_COLUMNS), OSIL_OPTIMUM],
    [three('type="D" lb="1.75"'), 7.25],
    [three('type="J" lb="1"'), 7],
    [three('', set(1)), 3],
    [three('', set(2)), 5],
  ];
  const instances = cases.map(([text]) => read(text, 'osil'));
  const ours = instances.map((instance) => fileForSolver(instance, 'scip'));
  const originals = cases.map(([content]) => ({ files: [{ name: 'model.osil', content }] }));
  const answers = await solveFiles('scip', [...ours, ...originals]);
  cases.forEach(([text, optimum], i) => {
    for (const answer of [answers[i], answers[cases.length + i]])
      expect(answer, text).toMatchObject({ status: 'optimal', objective: expect.closeTo(optimum, 4) });
    expect(checkPoint(instances[i].model!, pointOf(ours[i], answers[i]), optimum).violation).toBeLessThan(
      1e-5,
    );
  });
});

it.each([
  [`<plus>${X}<variable idx="0" coef="3"/></plus>`, -2],
  [`<minus>${number(1)}${X}</minus>`, 1.5],
  [`<divide>${number(1)}${X}</divide>`, -2],
  [`<product>${X}${X}<times>${X}${number(8)}</times></product>`, -1],
  [`<power>${number(4)}${X}</power>`, 0.5],
  [`<signpower>${X}${number(2)}</signpower>`, -0.25],
  [`<sum><square>${X}</square><PI/><E/></sum>`, 0.25 + Math.PI + Math.E],
  [`<log>${number(2)}<abs>${X}</abs></log>`, -1],
  [`<log10><variable idx="0" coef="-200"/></log10>`, 2],
  [`<sqrt><exp>${X}</exp></sqrt>`, Math.exp(-0.25)],
  [`<min>${X}<max><sin>${X}</sin><cos>${X}</cos></max></min>`, -0.5],
  [`<tan><tanh>${X}</tanh></tan>`, Math.tan(Math.tanh(-0.5))],
  [`<quadratic><qpTerm idxOne="0" idxTwo="0" coef="4"/></quadratic>`, 1],
])('evaluates %s at -0.5', (expression, value) => {
  const { model } = read(withObjective(expression), 'osil');
  expect(valueAt(model!, model!.objective, [-0.5])).toBeCloseTo(value, 12);
});

it('gives distinct names to the variables of an OSiL file', () => {
  const { model } = read(
    osil('<variables><var name="v1"/><var/><var name="y" mult="2"/></variables>'),
    'osil',
  );
  expect(model!.variables.map(({ name }) => name)).toEqual(['v1', 'v1_', 'y', 'v3']);
});

it.each([
  [withObjective(`<erf>${X}</erf>`), 'the operator "erf"'],
  [three('', '<cones><quadraticCone/></cones>'), 'the element "quadraticCone"'],
  [three('').replace('</objectives>', '<obj/></objectives>'), 'several objectives'],
])('leaves an OSiL file unchecked when a model cannot hold it (%#)', (text, reason) => {
  expect(read(text, 'osil')).toMatchObject({
    model: null,
    sense: 'maximize',
    uncheckedReason: expect.stringContaining(reason),
  });
});

describe('QPLIB', () => {
  it('halves every quadratic entry, and mirrors none', async () => {
    const instance = read(SMALL_QPLIB, 'qplib');
    const model = instance.model!;
    expect(model.variables).toEqual([
      { name: 'x1', type: 'continuous', lower: 0, upper: 2 },
      { name: 'trucks', type: 'integer', lower: 0, upper: Infinity },
      { name: 'x3', type: 'binary', lower: 0, upper: 1 },
    ]);
    const bodies = [model.objective, ...model.rows.map(({ body }) => body)];
    expect(bodies.map((body) => valueAt(model, body, [2, 3, 1]))).toEqual([4 + 18 - 8 - 2 + 5, 5, 3]);
    const [answer] = await solveFiles('scip', [fileForSolver(instance, 'scip')]);
    expect(answer.objective).toBeCloseTo(5, 4);
  });

  it.each([
    ['QBN', '1|2 1 -6|1|0|0|1e30', { type: 'binary', lower: 0, upper: 1 }, -1],
    ['LIB', '1|0|0|1e30|-2|0|5|0', { type: 'integer', lower: -2, upper: 5 }, 2],
    [
      'DCB',
      '1|1 1 4|0|0|0|1e30|-1e30|0|1e30|0',
      { type: 'continuous', lower: -Infinity, upper: Infinity },
      2,
    ],
  ])('reads only the sections that the type %s has', (type, sections, variable, value) => {
    const { model } = read(`p|${type}|Maximize|2|${sections}|0|0|0|0|0|0|`.replaceAll('|', '\n'), 'qplib');
    expect(model).toMatchObject({ sense: 'maximize', variables: [variable, variable], rows: [] });
    expect(valueAt(model!, model!.objective, [1, 1])).toBe(value);
  });
});

it('passes such a file on to a solver that asks for its format, and writes none', () => {
  const request = { reformulation: 'none', epsilon: null, relax: false, formats: ['qplib'] } as const;
  const [file] = buildSolverFile(read(SMALL_QPLIB, 'qplib'), request).files;
  expect([file.name, Buffer.from(file.content).toString()]).toEqual(['model.qplib', SMALL_QPLIB]);
  expect(() => buildSolverFile(read(smallOsil(), 'osil'), request)).toThrow(UnsupportedError);
});

const ENTITY = '<!DOCTYPE osil [<!ENTITY name "x">]>\n<osil';

it.each([
  [
    'osil',
    smallOsil().replace('<osil', ENTITY).replace('name="x"', 'name="&name;"'),
    'm.osil:2: a DOCTYPE is not allowed',
  ],
  [
    'osil',
    smallOsil().replace('name="x"', 'name="&name;"'),
    'm.osil:6: this is not well-formed XML: undefined entity',
  ],
  ['osil', withObjective(`${'<exp>'.repeat(100_000)}${X}`), 'nested deeper than the limit of 500 levels'],
  [
    'osil',
    osil('<variables><var mult="2000001"/></variables>'),
    'm.osil:5: <var>: the file is past the limit of 2000000 variables',
  ],
  ['osil', smallOsil().replace('ub="9"', 'mult="1e12"'), 'past the limit of 2000000 rows'],
  ['osil', smallOsil().replace('mult="3"', 'mult="1e12"'), 'past the limit of 10000000 coefficients'],
  ['osil', smallOsil().slice(0, 600), 'this is not well-formed XML: unclosed tag'],
  ['osil', smallOsil().replace('idx="2"', 'idx="4"'), '<variable>: idx is out of range: 4'],
  [
    'osil',
    smallOsil().replace('ub="3"', 'ub="three"'),
    'm.osil:6: <var>: expected a number in ub, found "three"',
  ],
  [
    'osil',
    smallOsil().replace('<el>5</el>', '<el>4</el>'),
    '<start> must hold 3 whole numbers that ascend from 0 to 5',
  ],
  ['osil', smallOsil().replace('Variables="4"', 'Variables="5"'), 'numberOfVariables is 5, but it holds 4'],
  ['osil', withObjective(`<minus>${X}</minus>`), '<minus>: expected 2 operands, found 1'],
  ['osil', three('', '<linearConstraintCoefficients/>'), 'a file may have only one matrix'],
  ['osil', '<html></html>', 'this is not an OSiL file'],
  [
    'qplib',
    SMALL_QPLIB.replace('3 # var', '99999999999 # var'),
    'm.qplib:5: the number of variables is past the limit of 2000000',
  ],
  ['qplib', SMALL_QPLIB.replace('QGQ', 'QP'), `m.qplib:3: expected a problem's type such as QCL, found "QP"`],
  [
    'qplib',
    SMALL_QPLIB.replace('2 1 6.0', '4 1 6.0'),
    'm.qplib:9: the index of a variable must be a whole number from 1 to 3, not 4',
  ],
  ['qplib', SMALL_QPLIB.split('1.0E+19 # inf')[0], 'm.qplib:20: the file ends before the value for infinity'],
])('names the line and the cause in a bad .%s file (%#)', (format, text, message) => {
  expect(() => read(text, format)).toThrow(InputError);
  expect(() => read(text, format)).toThrow(message);
});
