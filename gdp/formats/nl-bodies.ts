/** The segments of a `.nl` file that hold the rows and the objective: C and O, J and G. */
import type { Expression, Term } from '../model.js';
import { AsciiBuffer } from './ascii-buffer.js';
import { operationOf, withoutFunctions } from './identities.js';
import type { Parts } from './nl-layout.js';
import { OPCODES } from './nl-opcodes.js';
import { cannotHold, NOT_FINITE, type Place } from './written.js';

const [PLUS, SUM, TIMES, DIVIDE, POWER] = (['plus', 'sum', 'times', 'divide', 'power'] as const).map(
  (name) => `o${OPCODES[name]}\n`,
) as [string, string, string, string, string];

export interface Body {
  readonly place: Place;
  readonly parts: Parts;
  readonly nonlinearVariables: number[];
}

export class BodyWriter {
  readonly expressions = new AsciiBuffer();
  readonly gradients = new AsciiBuffer();
  /** The number of rows that each column appears in, so far. */
  readonly columnLengths: Int32Array;
  private readonly references: string[];
  private readonly coefficients: Float64Array;
  private readonly listed: Uint8Array;
  /** Where the current body's quotients stand in `expressions`: a perspective repeats each v/λ many times. */
  private readonly quotients = new Map<Expression, readonly [start: number, end: number]>();
  private place: Place = null;

  constructor(
    private readonly columnOf: Int32Array,
    /** The functions that the solver lacks. */
    private readonly lacking: readonly string[],
  ) {
    this.references = Array.from(columnOf, (column) => `v${column}\n`);
    this.columnLengths = new Int32Array(columnOf.length);
    this.coefficients = new Float64Array(columnOf.length);
    this.listed = new Uint8Array(columnOf.length);
  }

  /** Writes a body's two segments under these headings, and returns the length of its gradient. */
  write(body: Body, expressionHeading: string, gradientHeading: string): number {
    const { monomials, others, constant } = body.parts;
    this.place = body.place;
    this.quotients.clear();
    // A row's constant goes to its bounds instead.
    const withConstant = this.finite(constant) !== 0 && body.place === null;
    this.expressions.add(expressionHeading);
    this.startSum(monomials.length + others.length + Number(withConstant));
    for (const term of monomials) this.term(term);
    for (const other of others) this.expression(other);
    if (withConstant) this.expressions.addLine('n', constant);
    return this.gradient(body, gradientHeading);
  }

  /** Every variable of the body, by ascending column; one that is only nonlinear has the coefficient 0. */
  private gradient({ place, parts, nonlinearVariables }: Body, heading: string): number {
    const { columnOf, coefficients, listed, gradients } = this;
    const columns = nonlinearVariables.map((index) => columnOf[index]!);
    for (const column of columns) listed[column] = 1;
    for (const { coefficient, variables } of parts.linear) {
      const column = columnOf[variables[0]!]!;
      if (!listed[column]) columns.push(column);
      listed[column] = 1;
      coefficients[column]! += coefficient;
    }
    if (columns.length > 0) gradients.addLine(heading, columns.length);
    for (const column of columns.sort((a, b) => a - b)) {
      gradients.add(`${column}`);
      gradients.addLine(' ', this.finite(coefficients[column]!));
      coefficients[column] = listed[column] = 0;
      if (place) this.columnLengths[column]!++;
    }
    return columns.length;
  }

  private finite(value: number): number {
    if (!Number.isFinite(value)) throw cannotHold('nl', this.place, NOT_FINITE);
    return value;
  }

  /** The n-ary sum takes three operands or more. */
  private startSum(count: number): void {
    if (count > 2) this.expressions.addLine(SUM, count);
    else if (count !== 1) this.expressions.add(count === 2 ? PLUS : 'n0\n');
  }

  private term({ coefficient, variables }: Term): void {
    const out = this.expressions;
    if (coefficient !== 1 && variables.length > 0) out.add(TIMES);
    if (coefficient !== 1 || variables.length === 0) out.addLine('n', this.finite(coefficient));
    for (let start = 0, end = 1; start < variables.length; start = end++) {
      while (end < variables.length && variables[end] === variables[start]) end++;
      if (end < variables.length) out.add(TIMES);
      if (end - start > 1) out.add(POWER);
      out.add(this.references[variables[start]!]!);
      if (end - start > 1) out.addLine('n', end - start);
    }
  }

  private expression(node: Expression): void {
    const out = this.expressions;
    switch (node.kind) {
      case 'polynomial':
        this.startSum(node.terms.length);
        for (const term of node.terms) this.term(term);
        return;
      case 'sum':
        this.startSum(node.operands.length);
        for (const operand of node.operands) this.expression(operand);
        return;
      case 'product':
        if (node.operands.length === 0) out.add('n1\n');
        for (let i = 1; i < node.operands.length; i++) out.add(TIMES);
        for (const operand of node.operands) this.expression(operand);
        return;
      case 'quotient': {
        const [known, start] = [this.quotients.get(node), out.length];
        if (known) return out.repeat(known[0], known[1]);
        out.add(DIVIDE);
        this.expression(node.numerator);
        this.expression(node.denominator);
        return void this.quotients.set(node, [start, out.length]);
      }
      case 'power':
        out.add(POWER);
        this.expression(node.base);
        return this.expression(node.exponent);
      default:
        return this.functionCall(node);
    }
  }

  private functionCall(node: Extract<Expression, { kind: 'call' | 'min' | 'max' }>): void {
    const out = this.expressions;
    if (this.lacking.includes(operationOf(node)))
      return this.expression(withoutFunctions(node, this.lacking, 'nl', this.place));
    if (node.kind === 'call') {
      out.addLine('o', OPCODES[node.name]);
      return this.expression(node.argument);
    }
    out.addLine(`o${OPCODES[node.kind]}\n`, node.operands.length);
    for (const operand of node.operands) this.expression(operand);
  }
}
