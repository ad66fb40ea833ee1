/** Rewrites the functions that a format or a solver lacks with those that it has. Every identity is exact. */
import {
  call,
  childrenOf,
  constant,
  difference,
  quotient,
  scale,
  square,
  sum,
  withChildren,
} from '../expression.js';
import type { Expression } from '../model.js';
import { cannotHold, type Place } from './written.js';

/** An identity repeats its operands, so nesting multiplies the size. */
const MAX_REWRITTEN_TERMS = 2_000_000;

type Identity = (operands: readonly Expression[], abs: (x: Expression) => Expression) => Expression;

/** max(a, b) = (a + b + |a − b|) / 2, and min has −|a − b|. Halving the list keeps the size quadratic. */
function extremumByAbs(sign: 1 | -1): Identity {
  return function ofList(operands, abs): Expression {
    if (operands.length === 1) return operands[0]!;
    const half = operands.length >> 1;
    const [a, b] = [ofList(operands.slice(0, half), abs), ofList(operands.slice(half), abs)];
    return scale(0.5, sum([a, b, scale(sign, abs(difference(a, b)))]));
  };
}

/** tanh x = (e^(x − |x|) − e^(−x − |x|)) / (1 + e^(−2|x|)). No exponent is positive, so nothing overflows. */
const tanhByExp: Identity = ([x], abs) => {
  const size = abs(x!);
  const decay = (exponent: Expression): Expression => call('exp', difference(exponent, size));
  return quotient(
    difference(decay(x!), decay(scale(-1, x!))),
    sum([constant(1), call('exp', scale(-2, size))]),
  );
};

const absByRoot = (x: Expression): Expression => call('sqrt', square(x));

/** Each identity, and how many copies of an operand it makes, given the number of operands. */
const IDENTITIES = new Map<string, [Identity, copies: (count: number) => number]>([
  ['min', [extremumByAbs(-1), (count) => 2 * count]],
  ['max', [extremumByAbs(1), (count) => 2 * count]],
  ['tan', [([x]) => quotient(call('sin', x!), call('cos', x!)), () => 2]],
  ['tanh', [tanhByExp, () => 5]],
  ['abs', [([x]) => absByRoot(x!), () => 1]],
]);

export const operationOf = (node: Expression): string => (node.kind === 'call' ? node.name : node.kind);

export function usesAny(node: Expression, functions: readonly string[]): boolean {
  return functions.includes(operationOf(node)) || childrenOf(node).some((child) => usesAny(child, functions));
}

/** `expression` without the `lacking` functions. Throws `UnsupportedError` for one that has no identity. */
export function withoutFunctions(
  expression: Expression,
  lacking: readonly string[],
  format: string,
  place: Place,
): Expression {
  const abs = lacking.includes('abs') ? absByRoot : (x: Expression): Expression => call('abs', x);

  function rewrite(node: Expression): [Expression, terms: number] {
    if (node.kind === 'polynomial') return [node, node.terms.length + 1];
    const parts = childrenOf(node).map(rewrite);
    const operands = parts.map(([operand]) => operand);
    const terms = parts.reduce((total, [, count]) => total + count, 1);
    const name = operationOf(node);
    if (!lacking.includes(name)) return [withChildren(node, operands), terms];
    const known = name === 'tan' && lacking.includes('sin') ? undefined : IDENTITIES.get(name);
    if (!known) throw cannotHold(format, place, `it has the function ${name}`);
    const [identity, copies] = known;
    const rewrittenTerms = terms * copies(operands.length);
    if (rewrittenTerms > MAX_REWRITTEN_TERMS)
      throw cannotHold(format, place, `the solver lacks ${name}, and the expression is too large to rewrite`);
    return [identity(operands, abs), rewrittenTerms];
  }

  return rewrite(expression)[0];
}
