/** The tokenizer of expressions and logic. */

const MAX_DEPTH = 200;

/** A fault in one expression, row or proposition; the reader of the file adds where it stands. */
export class TextError extends Error {}

const WORD = String.raw`[\p{L}\p{M}\p{Nd}_₀-₉]`;
let fullName: RegExp | undefined;
const FULL_NAME = String.raw`[\p{L}_]${WORD}*(?:\[[^[\]\p{Cc}]*\]${WORD}*|\.${WORD}+){0,100}`;
const PLAIN_NAME = /[A-Za-z_]\w*(?![\w.[\x80-\uFFFF])/y;
const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+−]?\d+)?/y;
const SYMBOL = /\*\*|<=>|<->|[<>=!]=|=>|->|[⁰¹²³⁴-⁹]+|[^]/uy;
const SPACE = /[\s\u200B]+/y;

const SPELLINGS = new Map(
  Object.entries({
    '-': '− –',
    '*': '× · ⋅ ∗',
    '^': '**',
    '<=': '≤ ⩽ ≦',
    '>=': '≥ ⩾ ≧',
    '==': '=',
    not: '¬',
    and: '∧',
    or: '∨',
    xor: '⊻',
    implies: '=> -> ⇒ → ⟹',
    iff: '<=> <-> ⇔ ↔ ⟺',
  }).flatMap(([symbol, others]) => others.split(' ').map((other) => [other, symbol] as const)),
);

export const LOGIC_WORDS: ReadonlySet<string> = new Set(['not', 'and', 'or', 'xor', 'implies', 'iff']);

function matchEnd(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : -1;
}

/** Unicode's classes take long to compile, so that is left until a name needs them. */
function nameEnd(text: string, at: number): number {
  const end = matchEnd(PLAIN_NAME, text, at);
  return end >= 0 ? end : matchEnd((fullName ??= new RegExp(FULL_NAME, 'uy')), text, at);
}

export function isName(text: string): boolean {
  return nameEnd(text, 0) === text.length && !LOGIC_WORDS.has(text);
}

/** A key that is the same for all spellings of a name: `x[1, 2]` is `x[1,2]`. */
export function nameKey(name: string): string {
  if (!name.includes(' ')) return name;
  const parts = name.split(/([[,\]])/);
  return parts.map((part) => part.trim()).join('');
}

/** The index of the variable that a name stands for. */
export type Lookup = (name: string) => number;

export class Tokens {
  kind: 'number' | 'name' | 'symbol' | 'end' = 'end';
  /** The current token; a symbol in its plain spelling. */
  text = '';
  private start = 0;
  private end = 0;
  private depth = 0;

  constructor(private readonly source: string) {
    this.advance();
  }

  /** Moves to the next token, and returns the text of the previous one. */
  advance(): string {
    const { source, text: left } = this;
    let start = this.end;
    while (source.charCodeAt(start) === 0x20) start++;
    const code = source.charCodeAt(start);
    if (code < 0x20 || code > 0x7e) start = Math.max(start, matchEnd(SPACE, source, start));
    this.start = start;
    this.end = this.scan(start);
    this.text = source.slice(start, this.end);
    if (this.kind === 'symbol') this.text = SPELLINGS.get(this.text) ?? this.text;
    return left;
  }

  /** Sets the kind of the token at `start`, and returns its end. */
  private scan(start: number): number {
    const { source } = this;
    this.kind = start < source.length ? 'symbol' : 'end';
    if (this.kind === 'end') return start;
    const first = source[start]!;
    if (first === '+' || first === '^' || first === '(' || first === ')') return start + 1;
    if ((first === '*' && source[start + 1] !== '*') || (first === '-' && source[start + 1] !== '>'))
      return start + 1;
    const isDigit = first <= '9';
    const end = isDigit ? matchEnd(NUMBER, source, start) : first >= 'A' ? nameEnd(source, start) : -1;
    if (end < 0) return matchEnd(SYMBOL, source, start);
    this.kind = isDigit ? 'number' : 'name';
    return end;
  }

  take(text: string): boolean {
    if (this.text !== text) return false;
    this.advance();
    return true;
  }

  /** Moves past the text that a sticky pattern matches from this token on, as often as it does. */
  takeMatches(pattern: RegExp, use: (match: RegExpExecArray) => void): void {
    let end = (pattern.lastIndex = this.start);
    for (let match; (match = pattern.exec(this.source)); end = pattern.lastIndex) use(match);
    if (end === this.start) return;
    this.end = end;
    this.advance();
  }

  expect(text: string): void {
    if (!this.take(text)) this.expected(`"${text}"`);
  }

  expectEnd(): void {
    if (this.kind !== 'end') this.expected('an operator or the end');
  }

  number(): number {
    const value = Number(this.text) || Number(this.text.replace('−', '-'));
    if (value === Infinity) this.fail('this number is too large');
    this.advance();
    return value;
  }

  /** Counts one more level of nesting until `ascend`. */
  descend(): void {
    if (++this.depth > MAX_DEPTH) this.fail(`operations are nested deeper than the limit of ${MAX_DEPTH}`);
  }

  ascend(levels = 1): void {
    this.depth -= levels;
  }

  expected(what: string): never {
    const found = JSON.stringify(this.source.slice(this.start, Math.min(this.end, this.start + 40)));
    return this.fail(`expected ${what}, found ${this.kind === 'end' ? 'the end' : found}`);
  }

  fail(cause: string): never {
    const [from, to] = [Math.max(0, this.start - 30), this.start + 30];
    const excerpt = `${from > 0 ? '…' : ''}${this.source.slice(from, to)}${to < this.source.length ? '…' : ''}`;
    throw new TextError(`${cause} (character ${this.start + 1} of ${JSON.stringify(excerpt)})`);
  }
}
