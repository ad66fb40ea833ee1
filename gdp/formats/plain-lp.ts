/**
 * The subset of the LP format that every solver reads alike: a linear or quadratic model under the usual headings, with simple
 * names, no constants and nothing said twice. A file outside it is written afresh.
 */
import { LpTokens } from './lp-tokens.js';
import { LP_KEYWORDS } from './names.js';
import { isPlainNumber, linesOf } from './reading.js';

/** CPLEX's limit on a line is 560 characters. */
const PRINTABLE_LINE = /^[ -~]{0,510}$/;
/** Readers that call strtod on each word take `inflow` and `nano` for numbers, and `e1` for an exponent. */
const NAME = /^(?!inf|nan|e\d|e$)[a-z_][\w.,()#]{0,199}$/i;

class PlainLp extends LpTokens {
  /** The sides of each variable that have a bound. */
  private readonly bounded = new Map<string, string>();
  private readonly inUnitInterval = new Set<string>();
  private readonly labels = new Set<string>();
  private readonly typed = new Set<string>();

  isPlain(): boolean {
    const isWhole =
      this.heading('minimize', 'maximize', 'min', 'max') &&
      this.labelledSum(true) &&
      this.heading('subject to', 's.t.', 'st') &&
      this.each(() => this.row()) &&
      (!this.heading('bounds') || this.each(() => this.bound()));
    if (!isWhole) return false;
    const binaries = (): boolean => this.heading('binaries', 'binary') && this.each(() => this.type(true));
    const generals = (): boolean => this.heading('generals', 'general') && this.each(() => this.type(false));
    // A section that fails stops before a word that is no heading, so that "End" is not found next.
    if (binaries()) generals();
    else if (generals()) binaries();
    return this.heading('end') && this.peek().kind === 'end';
  }

  /** Takes a heading that has a line to itself. */
  private heading(...spellings: string[]): boolean {
    for (const words of spellings.map((spelling) => spelling.split(' '))) {
      const after = this.peek(words.length);
      const matches = words.every(
        (word, i) => this.peek(i).text.toLowerCase() === word && this.peek(i).startsLine === (i === 0),
      );
      if (matches && (after.startsLine || after.kind === 'end'))
        return words.every((word) => this.accept(word));
    }
    return false;
  }

  private each(item: () => boolean): boolean {
    while (!LP_KEYWORDS.has(this.peek().text.toLowerCase())) if (!item()) return false;
    return true;
  }

  private name(): string | null {
    const { text } = this.next();
    return NAME.test(text) && !LP_KEYWORDS.has(text.toLowerCase()) ? text : null;
  }

  private sign(): boolean {
    return this.accept('+') || this.accept('-');
  }

  private labelledSum(isObjective: boolean): boolean {
    if (!this.peek().startsLine) return false;
    if (this.peek(1).text === ':') {
      const label = this.name();
      if (label === null || this.labels.has(label)) return false;
      this.labels.add(label);
      this.next();
    }
    const listed = new Set<string>();
    this.sign();
    do {
      if (this.previous?.text === '+' && this.accept('[')) return this.bracket(isObjective);
      if (!this.term(1, listed)) return false;
    } while (this.sign());
    return true;
  }

  /** The quadratic terms end a sum. SCIP refuses a minus before them. */
  private bracket(isObjective: boolean): boolean {
    const listed = new Set<string>();
    this.sign();
    do if (!this.term(2, listed)) return false;
    while (this.sign());
    const spaced = (text: string): boolean => this.peek().afterSpace && this.accept(text);
    return spaced(']') && (!isObjective || (spaced('/') && spaced('2')));
  }

  /** `2 x` or `2 x * y`. Readers differ on the spaces in `x ^ 2`. */
  private term(degree: 1 | 2, listed: Set<string>): boolean {
    if (this.peek().kind === 'number' && !(isPlainNumber(this.next().text) && this.peek().afterSpace))
      return false;
    const names = degree === 1 ? [this.name()] : [this.name(), this.accept('*') ? this.name() : null];
    const key = names.toSorted().join(' ');
    for (const name of names) {
      if (name === null || listed.has(key)) return false;
      if (!this.bounded.has(name)) this.bounded.set(name, '');
    }
    listed.add(key);
    return true;
  }

  /** A number, or an infinity with the given sign. Readers differ on a space after the sign. */
  private value(infinitySign = ''): boolean {
    const sign = this.peek().text;
    if (this.sign() && this.peek().afterSpace) return false;
    const { text } = this.next();
    return isPlainNumber(text) || (sign === infinitySign && /^inf(inity)?$/i.test(text));
  }

  private row(): boolean {
    return this.labelledSum(false) && /^(<=|>=|=)$/.test(this.next().text) && this.value();
  }

  private bound(): boolean {
    if (!this.peek().startsLine) return false;
    const words = [0, 1, 2, 3, 4].map((offset) => this.peek(offset).text);
    if (/^0 <= \S+ <= 1$/.test(words.join(' '))) this.inUnitInterval.add(words[2]!);
    const hasLeft = this.peek().kind !== 'name';
    if (hasLeft && !(this.value('-') && this.accept('<='))) return false;
    const name = this.next().text;
    let sides = hasLeft ? 'L' : '';
    if (!this.peek().startsLine) {
      const relation = this.next().text.toLowerCase();
      if (relation === '<=' && this.value('+')) sides += 'U';
      else if (relation === '>=' && this.value('-')) sides += 'L';
      else if (relation === 'free' || (relation === '=' && this.value())) sides += 'LU';
      else return false;
    }
    sides += this.bounded.get(name) ?? 'unknown';
    this.bounded.set(name, sides);
    return /^(L|U|LU|UL)$/.test(sides);
  }

  /** Readers differ on what other bounds than [0, 1] do to a binary variable. */
  private type(isBinary: boolean): boolean {
    const { text } = this.peek();
    if (!this.bounded.has(text) || this.typed.has(text)) return false;
    if (isBinary && this.bounded.get(text) !== '' && !this.inUnitInterval.has(text)) return false;
    this.typed.add(this.next().text);
    return true;
  }
}

export function isPlainLp(text: string): boolean {
  for (const line of linesOf(text)) if (!PRINTABLE_LINE.test(line)) return false;
  return new PlainLp(text, '').isPlain();
}
