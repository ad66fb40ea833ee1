/** Tells the headings of an LP file from variables that are named like them, such as PuLP's `gen` or `end`. */
import { LpTokens, type Token } from './lp-tokens.js';
import { ColumnTable, parseNumber, quote } from './reading.js';

const KEYWORDS = {
  minimize: 'minimize, minimise, minimum, min',
  maximize: 'maximize, maximise, maximum, max',
  rows: 'subject to, such that, st, s.t., st., lazy constraints, user cuts',
  bounds: 'bounds, bound',
  binary: 'binaries, binary, bin',
  integer: 'generals, general, gen, integers, integer, int',
  semi: 'semi-continuous, semi continuous, semis, semi',
  sets: 'sos',
  'general constraints': 'general constraints, general constraint, gencons, g.c.',
  'a piecewise-linear objective': 'pwlobj',
  end: 'end',
};
export type Section = keyof typeof KEYWORDS;

const SECTIONS = new Map(
  Object.entries(KEYWORDS).flatMap(([section, list]) =>
    list.split(', ').map((keyword) => [keyword, section as Section] as const),
  ),
);

/** The sections that are lists of names, with nothing between the names to show where the list ends. */
const LISTS: readonly Section[] = ['binary', 'integer', 'semi'];

const isSign = ({ text }: Token): boolean => text === '+' || text === '-';

/** The letter case of a heading, and whether it is abbreviated. A program writes all its headings in one style. */
function styleOf({ text }: Token): string {
  const letterCase = text === text.toLowerCase() ? 'lower' : text === text.toUpperCase() ? 'upper' : 'mixed';
  return `${letterCase} ${text.length <= 4 ? 'short' : 'long'}`;
}

export class LpSections extends LpTokens {
  readonly columns = new ColumnTable();
  /** Version 1 took some variables for keywords. */
  readerVersion = 1;
  private current: { readonly section: Section; readonly heading: Token } | null = null;

  /** The section that starts at the next token, and how many words name it. */
  sectionAhead(): { section: Section; words: number } | null {
    const [word, after] = [this.peek(), this.peek(1)];
    if (word.kind !== 'name' || after.text === ':') return null;
    const first = word.text.toLowerCase();
    const ofTwo = SECTIONS.get(`${first} ${after.text.toLowerCase()}`);
    if (ofTwo && !(after.startsLine && this.columns.find(after.text))) return { section: ofTwo, words: 2 };
    const section = SECTIONS.get(first);
    if (!section) return null;
    if (!this.isVariable(section)) return { section, words: 1 };
    this.readerVersion = 2;
    return null;
  }

  atSectionEnd(): boolean {
    return this.peek().kind === 'end' || this.sectionAhead() !== null;
  }

  /** Takes a heading. `wanted` is for the error when there is none. */
  startSection(wanted: string): Section {
    const { section, words } = this.sectionAhead() ?? this.expected(wanted);
    this.current = { section, heading: this.next() };
    if (words === 2) this.next();
    return section;
  }

  /** Whether a signed number and a relation come at this offset, as in `-1 <= x`. */
  atLeftSide(start = 0): boolean {
    const offset = start + Number(isSign(this.peek(start)));
    const { kind, text } = this.peek(offset);
    if (parseNumber(text) === null || this.peek(offset + 1).kind !== 'relation') return false;
    // In `inf >= 2`, the word is a variable.
    const isSigned = isSign(this.peek(offset + 2));
    const right = this.peek(offset + 2 + Number(isSigned));
    const after = this.peek(offset + 3 + Number(isSigned));
    const isNumber = right.kind === 'number' || (isSigned && parseNumber(right.text) !== null);
    const endsInNumber = isNumber && (after.startsLine || after.kind === 'end');
    if (kind === 'name' && endsInNumber) this.readerVersion = 2;
    return kind === 'number' || !endsInNumber;
  }

  /** Whether the next word, which is a keyword of `section`, stands where only a variable makes sense. */
  private isVariable(section: Section): boolean {
    const [word, after] = [this.peek(), this.peek(1)];
    if (!this.current || after.kind === 'end') return false;
    if (LISTS.includes(this.current.section)) return this.isListedVariable(section, this.current);
    if (after.kind === 'relation' || after.text === '*' || after.text === '^') return true;
    if (this.current.section === 'bounds' && after.text.toLowerCase() === 'free' && !after.startsLine)
      return !LISTS.includes(section) || !this.columns.find(after.text);
    const followsLabel = this.previous?.text === ':' && !word.startsLine;
    if (followsLabel && (section !== 'rows' || after.startsLine || isSign(after))) return true;
    if (!isSign(after)) return false;
    // A row and a bound may start with a sign; the content of other sections may not.
    if (section === 'bounds') return !this.atLeftSide(1);
    return section !== 'rows' || (this.current.section === 'rows' && !after.startsLine);
  }

  /** Only a name that the file has used already can be a variable here, and then the layout decides. */
  private isListedVariable(section: Section, list: { section: Section; heading: Token }): boolean {
    const [word, after] = [this.peek(), this.peek(1)];
    if (!this.columns.find(word.text)) return false;
    if (!word.startsLine || section === list.section) return true;
    // Bounds and sets have marks that a list of names lacks.
    if (section === 'sets') return this.peek(2).text !== ':';
    if (section === 'bounds')
      return (
        !this.atLeftSide(1) &&
        this.peek(2).kind !== 'relation' &&
        !/^free$/i.test(this.peek(2).startsLine ? '' : this.peek(2).text)
      );
    if (!LISTS.includes(section)) return true;
    const isIndented = ({ indent }: Token): boolean => indent > list.heading.indent;
    if (isIndented(word)) return true;
    if (isIndented(after) || isIndented(this.previous!)) return false;
    if (styleOf(list.heading) !== styleOf(word)) return true;
    return this.fail(
      `${quote(word.text)} is ambiguous: it may be the variable or a heading; indent the names under a heading`,
    );
  }
}
