/** Derivatives of the model's expressions, by the chain rule from the outside in. */
import type { Expression, Term } from '../model.js';
import { DERIVATIVES, Evaluator, operandsOf, type Point } from './measure.js';

/** A root is infinitely steep at 0, so its derivative is taken no nearer to 0 than this. */
const MIN_ROOT_ARGUMENT = 1e-24;

const productWithout = (factors: readonly number[], skipped: number): number =>
  factors.reduce((product, factor, i) => (i === skipped ? product : product * factor), 1);

/** The derivative of an operation with respect to each of its operands, which have these values. */
function partialsOf(expression: Expression, values: readonly number[]): number[] {
  const [first, second] = values as [number, number];
  switch (expression.kind) {
    case 'polynomial':
    case 'sum':
      return values.map(() => 1);
    case 'product':
      return values.map((_, i) => productWithout(values, i));
    case 'quotient':
      return [1 / second, -first / second ** 2];
    case 'power': {
      const base = Number.isInteger(second) ? first : Math.max(first, MIN_ROOT_ARGUMENT);
      return [
        second === 0 ? 0 : second * base ** (second - 1),
        base > 0 ? base ** second * Math.log(base) : 0,
      ];
    }
    case 'call':
      return [
        DERIVATIVES[expression.name](expression.name === 'sqrt' ? Math.max(first, MIN_ROOT_ARGUMENT) : first),
      ];
    case 'min':
    case 'max': {
      const chosen = values.indexOf(values.reduce((a, b) => Math[expression.kind](a, b)));
      return values.map((_, i) => (i === chosen ? 1 : 0));
    }
  }
}

/** By the index of the variable. */
export function gradientOf(expression: Expression, point: Point): Map<number, number> {
  const evaluator = new Evaluator(point);
  const gradient = new Map<number, number>();

  function addTerm({ coefficient, variables }: Term, weight: number): void {
    const factors = variables.map((index) => point.values[index]!);
    for (const [i, index] of variables.entries())
      gradient.set(index, (gradient.get(index) ?? 0) + weight * coefficient * productWithout(factors, i));
  }

  function add(node: Expression, weight: number): void {
    if (weight === 0) return;
    if (node.kind === 'polynomial') for (const term of node.terms) addTerm(term, weight);
    const operands = operandsOf(node);
    const values = operands.map((operand) => (node.kind === 'sum' ? 0 : evaluator.measure(operand).value));
    partialsOf(node, values).forEach((partial, i) => add(operands[i]!, weight * partial));
  }

  add(expression, 1);
  return gradient;
}
