/** The sums and numbers of an LP file. */
import type { Term } from '../model.js';
import { constantTerm, scaleTerms } from '../polynomial.js';
import { LpSections } from './lp-sections.js';
import { type DraftColumn, pairOf, parseNumber } from './reading.js';

export class LpExpressions extends LpSections {
  column(): DraftColumn {
    if (this.peek().kind !== 'name') this.expected('a variable');
    return this.columns.findOrAdd(this.next().text);
  }

  /** A signed number, which may be infinite. */
  value(): number {
    const sign = this.sign() ?? 1;
    const value = parseNumber(this.peek().text) ?? this.expected('a number');
    this.next();
    return sign * value;
  }

  /** In the objective, a bracket of quadratic terms is followed by `/ 2`. */
  sum(isObjective: boolean): Term[] {
    const terms: Term[] = [];
    if (this.atSectionEnd() || this.peek().kind === 'relation') return terms;
    for (let sign: number | null = this.sign() ?? 1; sign !== null; sign = this.sign()) {
      if (this.accept('[')) {
        for (const term of this.bracket(sign, isObjective)) terms.push(term);
        continue;
      }
      const number = this.coefficient();
      if (number !== null && this.endsConstant()) terms.push(constantTerm(sign * number));
      else terms.push({ coefficient: sign * (number ?? 1), variables: this.column().alone });
      if (['*', '^'].includes(this.peek().text)) this.fail('quadratic terms must stand in square brackets');
    }
    return terms;
  }

  /** After a number, a keyword of one word on the same line is a variable. */
  private endsConstant(): boolean {
    const { kind, startsLine } = this.peek();
    if (kind !== 'name') return true;
    if (startsLine) return this.atSectionEnd();
    return /^(subject to|such that)$/i.test(`${this.peek().text} ${this.peek(1).text}`);
  }

  private sign(): number | null {
    let sign = null;
    while (['+', '-'].includes(this.peek().text)) sign = (sign ?? 1) * (this.next().text === '-' ? -1 : 1);
    return sign;
  }

  private coefficient(): number | null {
    if (this.peek().kind !== 'number') return null;
    const value = parseNumber(this.peek().text) ?? this.expected('a number');
    if (!Number.isFinite(value)) this.fail('this coefficient is too large for a number');
    this.next();
    return value;
  }

  private bracket(outerSign: number, isObjective: boolean): Term[] {
    const terms: Term[] = [];
    let sign = this.peek().text === ']' ? null : (this.sign() ?? 1);
    for (; sign !== null; sign = this.sign()) {
      const coefficient = outerSign * sign * (this.coefficient() ?? 1);
      const first = this.column();
      terms.push({ coefficient, variables: pairOf(first, this.secondFactor(first)) });
    }
    if (!this.accept(']')) this.expected('"]"');
    const isHalved = this.accept('/');
    if (isHalved ? this.value() !== 2 : isObjective) {
      this.fail(
        `the quadratic part of ${isObjective ? 'the objective must' : 'a row may only'} end in "] / 2"`,
      );
    }
    return isHalved ? scaleTerms(0.5, terms) : terms;
  }

  private secondFactor(first: DraftColumn): DraftColumn {
    // SCIP has written products without the star.
    if (this.accept('*') || this.peek().kind === 'name') return this.column();
    if (!this.accept('^')) this.expected('"^2" or "*"');
    if (!this.accept('2')) this.expected('the exponent 2');
    return first;
  }
}
