/**
 * Building and walking expressions. The constructors fold numbers, monomials and sums of monomials into
 * polynomial leaves, and expand nothing else. A leaf may repeat a monomial; `toPolynomial` merges.
 */
import type { Expression, FunctionName, Term } from './model.js';
import { constantTerm, linearTerm, MAX_DEGREE, multiplyTerm, raise, scaleTerms } from './polynomial.js';

export { toPolynomial } from './expand.js';
export { formatExpression } from './format-expression.js';

export function polynomial(terms: readonly Term[]): Expression {
  return { kind: 'polynomial', terms };
}

export function constant(value: number): Expression {
  return polynomial([constantTerm(value)]);
}

export function variable(index: number): Expression {
  return polynomial([linearTerm(1, index)]);
}

const ONE = constant(1);
const TWO = constant(2);

/** The number that an expression is, or null when it has a variable. */
export function constantValue(expression: Expression): number | null {
  if (expression.kind !== 'polynomial') return null;
  let value = 0;
  for (const { coefficient, variables } of expression.terms) {
    if (variables.length > 0) return null;
    value += coefficient;
  }
  return value;
}

function asMonomial(expression: Expression): Term | undefined {
  if (expression.kind !== 'polynomial') return undefined;
  if (expression.terms.length === 1) return expression.terms[0];
  const value = constantValue(expression);
  return value === null ? undefined : constantTerm(value);
}

export function sum(operands: readonly Expression[]): Expression {
  const terms: Term[] = [];
  const others: Expression[] = [];
  const add = (operand: Expression): void => {
    if (operand.kind === 'sum') operand.operands.forEach(add);
    else if (operand.kind !== 'polynomial') others.push(operand);
    else for (const term of operand.terms) if (term.coefficient !== 0) terms.push(term);
  };
  operands.forEach(add);
  if (terms.length > 0 || others.length === 0) others.push(polynomial(terms));
  return others.length === 1 ? others[0]! : { kind: 'sum', operands: others };
}

export function product(operands: readonly Expression[]): Expression {
  let monomial = constantTerm(1);
  // The first place is kept for the monomial.
  const factors = [ONE];
  for (let i = 0; i < operands.length; i++) {
    const operand = operands[i]!;
    if (operand.kind === 'product')
      return product(operands.flatMap((each) => (each.kind === 'product' ? each.operands : each)));
    const term = asMonomial(operand);
    if (term && monomial.variables.length + term.variables.length <= MAX_DEGREE) {
      monomial = multiplyTerm(monomial, term);
    } else factors.push(operand);
  }
  if (monomial.coefficient !== 1 || monomial.variables.length > 0) factors[0] = polynomial([monomial]);
  else if (factors.length > 1) factors.shift();
  // Copying frees the spare capacity of the grown array, which would otherwise double a hull's memory.
  return factors.length === 1 ? factors[0]! : { kind: 'product', operands: factors.slice() };
}

/** `factor * expression`, carried into each term of a sum. */
export function scale(factor: number, expression: Expression): Expression {
  if (factor === 1) return expression;
  if (expression.kind === 'polynomial') return polynomial(scaleTerms(factor, expression.terms));
  if (expression.kind === 'sum') return sum(expression.operands.map((operand) => scale(factor, operand)));
  return product([constant(factor), expression]);
}

export function difference(left: Expression, right: Expression): Expression {
  return sum([left, scale(-1, right)]);
}

export function quotient(numerator: Expression, denominator: Expression): Expression {
  const divisor = constantValue(denominator);
  if (divisor === null) return { kind: 'quotient', numerator, denominator };
  const term = asMonomial(numerator);
  return term
    ? polynomial([{ coefficient: term.coefficient / divisor, variables: term.variables }])
    : product([constant(1 / divisor), numerator]);
}

export function power(base: Expression, exponent: Expression): Expression {
  const times = constantValue(exponent);
  if (times === 1) return base;
  const term = asMonomial(base);
  if (times !== null && term) {
    const degree = term.variables.length * times;
    if (term.variables.length === 0) return constant(raise(term.coefficient, times));
    if (Number.isInteger(times) && times >= 0 && degree <= MAX_DEGREE) {
      const variables = Array<number>(degree);
      for (let i = 0; i < degree; i++) variables[i] = term.variables[Math.floor(i / times)]!;
      return polynomial([{ coefficient: raise(term.coefficient, times), variables }]);
    }
  }
  return { kind: 'power', base, exponent: times === null ? exponent : constant(times) };
}

export function square(base: Expression): Expression {
  return power(base, constant(2));
}

export function call(name: FunctionName, argument: Expression): Expression {
  const value = constantValue(argument);
  return value === null ? { kind: 'call', name, argument } : constant(Math[name](value));
}

/** `min` or `max` of one operand or more. Its constant operands are folded into one, which comes last. */
export function extremum(kind: 'min' | 'max', operands: readonly Expression[]): Expression {
  const kept = operands.filter((operand) => constantValue(operand) === null);
  const values = operands.flatMap((operand) => constantValue(operand) ?? []);
  if (values.length > 0) kept.push(constant(values.reduce((a, b) => Math[kind](a, b))));
  return kept.length === 1 ? kept[0]! : { kind, operands: kept };
}

export function childrenOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'polynomial':
      return [];
    case 'sum':
    case 'product':
    case 'min':
    case 'max':
      return expression.operands;
    case 'quotient':
      return [expression.numerator, expression.denominator];
    case 'power':
      return [expression.base, expression.exponent];
    case 'call':
      return [expression.argument];
  }
}

/** The same operation on other operands, given in the order of `childrenOf`. */
export function withChildren(expression: Expression, children: readonly Expression[]): Expression {
  switch (expression.kind) {
    case 'polynomial':
      return expression;
    case 'sum':
      return sum(children);
    case 'product':
      return product(children);
    case 'quotient':
      return quotient(children[0]!, children[1]!);
    case 'power':
      return power(children[0]!, children[1]!);
    case 'call':
      return call(expression.name, children[0]!);
    case 'min':
    case 'max':
      return extremum(expression.kind, children);
  }
}

export function collectVariables(expression: Expression, found: Set<number>): void {
  if (expression.kind !== 'polynomial') {
    for (const child of childrenOf(expression)) collectVariables(child, found);
  } else for (const { variables } of expression.terms) for (const index of variables) found.add(index);
}

/** The variables that are written in an expression, in ascending order. */
export function variablesOf(expression: Expression): number[] {
  const found = new Set<number>();
  collectVariables(expression, found);
  return [...found].sort((a, b) => a - b);
}

/** Replaces each variable by an expression. `replacement` is called once for each variable. */
export function substitute(expression: Expression, replacement: (index: number) => Expression): Expression {
  const known = new Map<number, Expression>();
  function substituteInTerm({ coefficient, variables }: Term): Expression {
    const factors = [polynomial([constantTerm(coefficient)])];
    let mayFold = coefficient === 1 || variables.length === 0;
    for (let from = 0, to = 0; from < variables.length; from = to) {
      const index = variables[from]!;
      while (to < variables.length && variables[to] === index) to++;
      let base = known.get(index);
      if (!base) known.set(index, (base = replacement(index)));
      const factor = to - from === 1 ? base : power(base, to - from === 2 ? TWO : constant(to - from));
      mayFold ||= factor.kind === 'polynomial' || factor.kind === 'product';
      factors.push(factor);
    }
    return mayFold ? product(factors) : { kind: 'product', operands: factors.slice() };
  }
  const visit = (node: Expression): Expression =>
    node.kind === 'polynomial'
      ? sum(node.terms.map(substituteInTerm))
      : withChildren(node, childrenOf(node).map(visit));
  return visit(expression);
}
