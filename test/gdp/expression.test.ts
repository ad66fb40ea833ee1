import fc from 'fast-check';
import { expect, test } from 'vitest';
import { holds } from '../../gdp/check/logic.js';
import { formatExpression, toPolynomial, variablesOf } from '../../gdp/expression.js';
import { parseExpression, parseRow } from '../../gdp/parse-expression.js';
import { parseProposition } from '../../gdp/parse-logic.js';
import { TextError } from '../../gdp/tokens.js';
import { evaluate } from './oracle/lift.js';

const NAMES = ['x', 'y', 'z'];
const POINT = [2, 3, 0.5];
const lookup = (name: string) => Math.max(NAMES.indexOf(name), 0);
const parse = (text: string) => parseExpression(text, lookup);
const expanded = (text: string) =>
  formatExpression({ kind: 'polynomial', terms: toPolynomial(parse(text))! }, NAMES);

test.each([
  ['-x^2', -4],
  ['-2^2', -4],
  ['x^y^2', 512],
  ['x**-1*y', 1.5],
  ['x - y - z', -1.5],
  ['x/y/z', 4 / 3],
  ['x/y*z', 1 / 3],
  ['x - -y', 5],
  ['-(x + y)*z', -2.5],
  ['1E-1 + .5 + 2.', 2.6],
  ['−x² × y\u00a0– 1e−1', -12.1],
  ['abs(x - y)*min(x, y, 7) - max(-x, 1, z, -1)', 1],
  ['sin(x)^2 + cos(x)^2 + tan(0*x) - tanh(0)', 1],
  ['min(x) + max(1, 2)', 4],
  ['sqrt(x + 2) + log(exp(y))', 5],
])('%s is %d', (text, value) => {
  expect(evaluate(parse(text), POINT)).toBeCloseTo(value, 12);
});

test.each(
  [
    ['2x', /a product needs \*/],
    ['x +', /found the end/],
    ['(x', /expected "\)"/],
    ['ln(x)', /unknown function "ln"; did you mean "log"/],
    ['min()', /expected a number/],
    ['abs(x, y)', /expected "\)"/],
    ['x/(1 - 1)', /division by zero/],
    ['x + log(0)', /undefined/],
    ['1e999*x', /too large/],
    ['x*1e200*1e200', /too large/],
    ['(-2)^x', /positive base/],
    ['1,5*x', /found ","/],
    ['process.exit(1)', /unknown function/],
    [`${'('.repeat(100_000)}x`, /limit of 200/],
    [`${'-'.repeat(100_000)}x`, /limit of 200/],
    [`x${'/y'.repeat(100_000)}`, /limit of 200/],
    [`x${'^y'.repeat(100_000)}`, /limit of 200/],
  ].map(([text, cause]) => ({ text, cause })),
)('refuses with $cause', ({ text, cause }) => {
  expect(() => parse(text)).toThrow(cause);
});

test.each([
  ['x <= 2', -Infinity, 2, 2],
  ['2 ≤ x', 2, Infinity, 2],
  ['x ≥ y', 0, Infinity, -1],
  ['x + 1 = 2*3', 6, 6, 3],
  ['5 >= x >= -1', -1, 5, 2],
])('the row %s', (text, lower, upper, value) => {
  const row = parseRow(text, lookup);
  expect([row.lower, row.upper, evaluate(row.body, POINT)]).toEqual([lower, upper, value]);
});

test.each(['x < 1', 'x != 1', 'x', '0 <= x >= 1', 'y <= x <= 1', '2 <= x <= 1', '0 <= x <= 1 <= 2'])(
  '%s is no row',
  (text) => {
    expect(() => parseRow(text, lookup)).toThrow(TextError);
  },
);

test.each([
  ['not x and y', (x, y) => !x && y],
  ['x or y and z', (x, y, z) => x || (y && z)],
  ['x or y xor z', (x, y, z) => x || y !== z],
  ['x implies y implies z', (x, y, z) => !x || !y || z],
  ['x iff y implies z', (x, y, z) => x === (!y || z)],
  ['¬x ∧ y ⇒ z', (x, y, z) => x || !y || z],
  ['exactly(2, x, not y, x or z)', (x, y, z) => x + !y + (x || z) === 2],
])('the proposition %s', (text, meaning) => {
  for (let bits = 0; bits < 8; bits++) {
    const values = [bits & 1, (bits >> 1) & 1, bits >> 2];
    expect(holds(parseProposition(text, lookup), values)).toBe(meaning(...values.map(Boolean)));
  }
});

test('expansion merges, and gives up on what is no polynomial or too large', () => {
  expect(expanded('(x + y)^2 - (x - y)^2 + z/2 - 1')).toBe('4*x*y + 0.5*z - 1');
  expect(expanded('0.1*3*x^2 - 0.3*x^2 + x')).toBe('x');
  for (const text of ['x/y', 'x^0.5', 'x^-1', '2^x', 'x^1e9', '(x + 1)^101', '(1e200*x + 1)^2'])
    expect(toPolynomial(parse(text)), text).toBeNull();
  expect(variablesOf(parse('z/log(x)'))).toEqual([0, 2]);
});

const { text: wellFormed } = fc.letrec((tie) => ({
  text: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(...NAMES, '1', '2', '0.25', '3'),
    fc.tuple(tie('text'), fc.constantFrom('+', '-', '*', '/'), tie('text')).map((parts) => parts.join(' ')),
    fc
      .tuple(fc.constantFrom('', '-', 'sqrt', 'exp', 'abs', 'sin', 'cos', 'tan', 'tanh'), tie('text'))
      .map(([name, inner]) => `${name}(${inner})`),
    fc
      .tuple(fc.constantFrom('min', 'max'), fc.array(tie('text'), { minLength: 1, maxLength: 3 }))
      .map(([name, operands]) => `${name}(${operands.join(', ')})`),
    fc
      .tuple(tie('text'), fc.constantFrom('2', '3', '-1', '0.5', 'y'))
      .map(([base, exponent]) => `((${base})**${exponent})`),
  ),
}));

test('parsing, printing and expanding keep the value that JavaScript gives', () => {
  const point = [1.37, 0.61, 2.93];
  const property = fc.property(wellFormed, (text) => {
    const value = new Function(...NAMES, `with (Math) return ${text}`)(...point);
    fc.pre(
      Math.abs(value) < 1e6 &&
        Math.abs(value) > 1e-6 &&
        !/\/ -?\(|\*\*(-1|y)/.test(text.replace(/\([^()]*[xyz][^()]*\)/g, 'x')),
    );
    const tree = parse(text);
    const terms = toPolynomial(tree);
    for (const form of [
      tree,
      parse(formatExpression(tree, NAMES)),
      terms ? { kind: 'polynomial', terms } : tree,
    ]) {
      expect(evaluate(form, point) / value).toBeCloseTo(1, 6);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});

test('any soup of tokens is read or refused in words', () => {
  const token = fc.oneof(
    fc.constantFrom(
      ...'x y 0 1 1e308 . ( ) [ ] , + - * / ^ <= >= == ² log sqrt min tan not and iff exactly( \\ 𝑥'.split(
        ' ',
      ),
      ' ',
      '\n',
    ),
    fc.string({ unit: 'binary', maxLength: 1 }),
  );
  const property = fc.property(
    fc.array(token, { maxLength: 12 }),
    fc.constantFrom(parseExpression, parseRow, parseProposition),
    (tokens, parser) => {
      let result;
      try {
        result = parser(tokens.join(''), lookup);
      } catch (error) {
        return error instanceof TextError;
      }
      return !JSON.stringify(result).includes('"coefficient":null');
    },
  );
  fc.assert(property, { seed: 2, numRuns: 10_000 });
});

test('plain terms read as they do one token at a time', () => {
  const number = fc.constantFrom('0', '1', '2.', '0.25', '3e2', '1.5e-07', '1e-100', '7E1', '.5');
  const factors = fc.constantFrom('', '*x', '*z*x', '*y*y', '*y^2', '*y^2.5', '*x^2*y', '*x*y*z', '/x', '^2');
  const term = fc.tuple(fc.constantFrom('+', ' + ', '-', ' - ', ' -'), number, factors);
  fc.assert(
    fc.property(fc.array(term, { maxLength: 8 }), (terms) => {
      const row = (gap: string) =>
        `(x${terms.map(([sign, ...rest]) => sign + gap + rest.join('')).join('')}) <= 1`;
      // A tab is a space to the tokens, and ends the short cut.
      expect(parseRow(row(''), lookup)).toEqual(parseRow(row('\t'), lookup));
    }),
    { seed: 7, numRuns: 2000 },
  );
});
