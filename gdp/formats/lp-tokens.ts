/** The words of an LP file. */
import { InputError } from '../../support/errors.js';
import { lineAt, quote } from './reading.js';

export interface Token {
  readonly kind: 'number' | 'name' | 'relation' | 'symbol' | 'end';
  readonly text: string;
  readonly position: number;
  readonly startsLine: boolean;
  readonly afterSpace: boolean;
  /** The width of the space that starts its line. */
  readonly indent: number;
}

const NAME_PART = String.raw`[^\s+\-*^<>=:\[\]\\]`;
const PATTERNS = [
  ['number', /\d+\/\d+(?![\d.])|(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/iy],
  ['symbol', /->|[-+*^:[\]/]/y],
  ['relation', /[<>]=?|=[<>=]?/y],
  // Gurobi writes names such as x[1,2].
  [
    'name',
    new RegExp(String.raw`semi-continuous|${NAME_PART}+(\[[^\s\[\]]{1,255}\]${NAME_PART}*){0,8}`, 'iy'),
  ],
] as const;
const SPACE_OR_COMMENT = /\s+|\\[^\n]*/y;

export class LpTokens {
  private readonly ahead: Token[] = [];
  private position = 0;
  private indent = 0;
  /** The token that was taken last. */
  protected previous: Token | null = null;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {}

  peek(offset = 0): Token {
    while (this.ahead.length <= offset) this.ahead.push(this.scan());
    return this.ahead[offset]!;
  }

  next(): Token {
    return (this.previous = this.ahead.shift() ?? this.scan());
  }

  /** Takes the next token if it is this one. */
  accept(text: string): boolean {
    const found = this.peek().text.toLowerCase() === text;
    if (found) this.next();
    return found;
  }

  fail(cause: string, token = this.peek()): never {
    const position = Math.min(token.position, this.text.trimEnd().length);
    throw new InputError({ file: this.file, line: lineAt(this.text, position), cause });
  }

  expected(what: string): never {
    const { kind, text } = this.peek();
    return this.fail(`expected ${what}, found ${kind === 'end' ? 'the end of the file' : quote(text)}`);
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    const found = pattern.exec(this.text)?.[0];
    this.position += found?.length ?? 0;
    return found;
  }

  private scan(): Token {
    const before = this.position;
    let startsLine = before === 0;
    for (let gap; (gap = this.match(SPACE_OR_COMMENT));) startsLine ||= gap.includes('\n');
    const { position } = this;
    const afterSpace = position > before;
    if (startsLine) this.indent = position - this.text.lastIndexOf('\n', position - 1) - 1;
    const { indent } = this;
    for (const [kind, pattern] of PATTERNS) {
      const text = this.match(pattern);
      if (text) return { kind, text, position, startsLine, afterSpace, indent };
    }
    return { kind: 'end', text: '', position, startsLine, afterSpace, indent };
  }
}
