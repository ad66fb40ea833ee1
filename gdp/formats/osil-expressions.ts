/** The elements of OSnL, the language of an OSiL file's nonlinear expressions. */
import {
  call,
  constant,
  constantValue,
  difference,
  extremum,
  polynomial,
  power,
  product,
  quotient,
  scale,
  square,
  sum,
} from '../expression.js';
import type { Expression, Term } from '../model.js';
import { linearTerm } from '../polynomial.js';
import type { XmlElement } from './xml-elements.js';

export type OsilElement = XmlElement<Expression>;

/** `build` gives null for operands that a model cannot hold. */
type Operator = readonly [
  arity: number | 'any' | 'some',
  build: (operands: Expression[]) => Expression | null,
];

/** sign(x)·|x|^p, which is x·|x|^(p − 1) for p ≥ 1. The base is written twice, so nesting is not taken. */
function signedPower([base, exponent]: Expression[]): Expression | null {
  const times = constantValue(exponent!);
  if (times === null || times < 1 || base!.kind !== 'polynomial') return null;
  return product([base!, power(call('abs', base!), constant(times - 1))]);
}

const OPERATORS = new Map<string, Operator>([
  ['plus', [2, sum]],
  ['sum', ['any', sum]],
  ['quadratic', ['any', sum]],
  ['times', [2, product]],
  ['product', ['any', product]],
  ['minus', [2, ([a, b]) => difference(a!, b!)]],
  ['negate', [1, ([a]) => scale(-1, a!)]],
  ['divide', [2, ([a, b]) => quotient(a!, b!)]],
  ['power', [2, ([a, b]) => power(a!, b!)]],
  ['signpower', [2, signedPower]],
  ['square', [1, ([a]) => square(a!)]],
  ['squareRoot', [1, ([a]) => call('sqrt', a!)]],
  ['ln', [1, ([a]) => call('log', a!)]],
  ['log10', [1, ([a]) => scale(Math.LOG10E, call('log', a!))]],
  ['log', [2, ([base, a]) => quotient(call('log', a!), call('log', base!))]],
  ['min', ['some', (operands) => extremum('min', operands)]],
  ['max', ['some', (operands) => extremum('max', operands)]],
  ['PI', [0, () => constant(Math.PI)]],
  ['E', [0, () => constant(Math.E)]],
  ...(['sqrt', 'exp', 'abs', 'sin', 'cos', 'tan', 'tanh'] as const).map((name): [string, Operator] => [
    name,
    [1, ([a]) => call(name, a!)],
  ]),
]);

export function quadraticTerm(element: OsilElement, variableCount: number): Term {
  const variables = ['idxOne', 'idxTwo'].map((attribute) => element.whole(attribute, 0, variableCount));
  return { coefficient: element.finite('coef', 1), variables: variables.sort((i, j) => i - j) };
}

/** Null for an element that a model cannot hold. */
export function expressionOf(element: OsilElement, variableCount: number): Expression | null {
  const { name, children, attributes } = element;
  if (name === 'number')
    return (attributes.type ?? 'real') === 'real' ? constant(element.finite('value', 0)) : null;
  if (name === 'variable' || name === 'qpTerm') {
    if (children.length > 0) return null;
    if (name === 'qpTerm') return polynomial([quadraticTerm(element, variableCount)]);
    return polynomial([linearTerm(element.finite('coef', 1), element.whole('idx', 0, variableCount))]);
  }
  const [arity, build] = OPERATORS.get(name) ?? [];
  if (!build) return null;
  if (arity === 'some' ? children.length === 0 : arity !== 'any' && arity !== children.length)
    element.fail(`expected ${arity} operands, found ${children.length}`);
  return build(children);
}
