/** Expressions and rows of `gdp/1`, by recursive descent, in time linear in their length. */
import { unknownName } from '../support/nearest-name.js';
import {
  call,
  childrenOf,
  constant,
  constantValue,
  difference,
  extremum,
  polynomial,
  power,
  product,
  quotient,
  scale,
  sum,
  variable,
} from './expression.js';
import type { Expression, FunctionName, Row } from './model.js';
import { takePlainTerms, type Monomials } from './plain-terms.js';
import { TextError, Tokens, type Lookup } from './tokens.js';

const FUNCTIONS: readonly FunctionName[] = ['sqrt', 'exp', 'log', 'abs', 'sin', 'cos', 'tan', 'tanh'];
const RELATIONS = ['<=', '>=', '=='];
const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

function hasFiniteNumbers(expression: Expression): boolean {
  if (expression.kind !== 'polynomial') return childrenOf(expression).every(hasFiniteNumbers);
  return Number.isFinite(expression.terms.reduce((size, term) => size + Math.abs(term.coefficient), 0));
}

class ExpressionParser {
  constructor(
    private readonly tokens: Tokens,
    private readonly lookup: Lookup,
    private readonly monomials: Monomials = new Map(),
  ) {}

  whole(): Expression {
    const expression = this.sum();
    if (!hasFiniteNumbers(expression)) this.tokens.fail('a number here is too large');
    const { kind, text } = this.tokens;
    if (kind === 'name' || kind === 'number' || text === '(')
      this.tokens.expected('an operator (a product needs *)');
    return expression;
  }

  private sum(): Expression {
    const operands = [this.product()];
    for (;;) {
      const plain = takePlainTerms(this.tokens, this.lookup, this.monomials);
      if (plain.length > 0) operands.push(polynomial(plain));
      if (this.tokens.take('+')) operands.push(this.product());
      else if (this.tokens.take('-')) operands.push(scale(-1, this.product()));
      else return operands.length === 1 ? operands[0]! : sum(operands);
    }
  }

  private product(): Expression {
    let factors = [this.signed()];
    let divisions = 0;
    for (;;) {
      if (this.tokens.take('*')) factors.push(this.signed());
      else if (this.tokens.take('/')) {
        this.tokens.descend();
        divisions++;
        const divisor = this.signed();
        if (constantValue(divisor) === 0) this.tokens.fail('division by zero');
        factors = [quotient(product(factors), divisor)];
      } else break;
    }
    this.tokens.ascend(divisions);
    return factors.length === 1 ? factors[0]! : this.defined(product(factors));
  }

  private signed(): Expression {
    const { tokens } = this;
    tokens.descend();
    const result = tokens.take('-')
      ? scale(-1, this.signed())
      : tokens.take('+')
        ? this.signed()
        : this.power();
    tokens.ascend();
    return result;
  }

  private power(): Expression {
    const { tokens } = this;
    const base = this.atom();
    if (tokens.kind === 'symbol' && SUPERSCRIPTS.includes(tokens.text[0]!)) {
      const digits = [...tokens.advance()].map((digit) => SUPERSCRIPTS.indexOf(digit));
      return this.defined(power(base, constant(Number(digits.join('')))));
    }
    if (!tokens.take('^')) return base;
    const exponent = this.signed();
    if (constantValue(exponent) === null && (constantValue(base) ?? 1) <= 0) {
      tokens.fail('a power with a variable exponent needs a positive base');
    }
    return this.defined(power(base, exponent));
  }

  private atom(): Expression {
    const { tokens } = this;
    if (tokens.kind === 'number') return constant(tokens.number());
    if (tokens.text === '(') return this.bracketed();
    if (tokens.kind !== 'name') tokens.expected('a number, a name or "("');
    const name = tokens.advance();
    if (tokens.text !== '(') return variable(this.lookup(name));
    if (name === 'min' || name === 'max') return extremum(name, this.arguments());
    if (name === 'ln') tokens.fail('unknown function "ln"; did you mean "log"?');
    const known = FUNCTIONS.find((candidate) => candidate === name);
    return this.defined(
      call(
        known ?? tokens.fail(unknownName('function', name, [...FUNCTIONS, 'min', 'max'])),
        this.bracketed(),
      ),
    );
  }

  private arguments(): Expression[] {
    this.tokens.expect('(');
    const operands = [this.sum()];
    while (this.tokens.take(',')) operands.push(this.sum());
    this.tokens.expect(')');
    return operands;
  }

  private bracketed(): Expression {
    this.tokens.expect('(');
    const inner = this.sum();
    this.tokens.expect(')');
    return inner;
  }

  private defined(folded: Expression): Expression {
    if (Number.isFinite(constantValue(folded) ?? 0)) return folded;
    return this.tokens.fail('a constant here is undefined or too large');
  }
}

export function parseExpression(text: string, lookup: Lookup): Expression {
  const tokens = new Tokens(text);
  const expression = new ExpressionParser(tokens, lookup).whole();
  tokens.expectEnd();
  return expression;
}

function comparison(left: Expression, relation: string, right: Expression): Omit<Row, 'name'> {
  const side = constantValue(right);
  if (side === null && constantValue(left) !== null) {
    return comparison(right, relation === '<=' ? '>=' : relation === '>=' ? '<=' : relation, left);
  }
  return {
    body: side === null ? difference(left, right) : left,
    lower: relation === '<=' ? -Infinity : (side ?? 0),
    upper: relation === '>=' ? Infinity : (side ?? 0),
  };
}

export function parseRow(text: string, lookup: Lookup, monomials?: Monomials): Omit<Row, 'name'> {
  const tokens = new Tokens(text);
  const parser = new ExpressionParser(tokens, lookup, monomials);
  const relation = (): string =>
    RELATIONS.includes(tokens.text) ? tokens.advance() : tokens.expected('<=, >= or ==');
  const [left, first, middle] = [parser.whole(), relation(), parser.whole()];
  if (!RELATIONS.includes(tokens.text)) {
    tokens.expectEnd();
    return comparison(left, first, middle);
  }
  const [second, right] = [relation(), parser.whole()];
  tokens.expectEnd();
  if (first !== second || first === '==')
    throw new TextError('a range is lo <= body <= hi, or hi >= body >= lo');
  const [lower, upper] = (first === '<=' ? [left, right] : [right, left]).map(constantValue);
  if (typeof lower !== 'number' || typeof upper !== 'number') {
    throw new TextError('the ends of a range must be numbers; write two rows instead');
  }
  if (lower > upper) throw new TextError(`the range is empty: ${lower} is above ${upper}`);
  return { body: middle, lower, upper };
}
