/** Reads the QPLIB format (Furini et al., "QPLIB: a library of quadratic programming instances", appendix B). */
import { InputError } from '../../support/errors.js';
import { polynomial } from '../expression.js';
import type { Term, Variable } from '../model.js';
import { constantTerm, linearTerm, mergeTerms } from '../polynomial.js';
import {
  asBound,
  distinctNames,
  linesOf,
  MAX_VARIABLES_OR_ROWS,
  parseNumber,
  quote,
  type Reading,
} from './reading.js';
import { boundsOf } from './written.js';

const TYPES: readonly Variable['type'][] = ['continuous', 'integer', 'binary'];

/** Each item has a line, and the rest of that line is a comment. */
class QplibLines {
  private readonly lines: Iterator<string, undefined>;
  private number = 0;
  private words: string[] = [];

  constructor(
    text: string,
    private readonly file: string,
  ) {
    this.lines = linesOf(text);
  }

  fail(cause: string): never {
    throw new InputError({ file: this.file, line: Math.max(this.number, 1), cause });
  }

  /** Moves to the next line that is no comment. */
  line(what: string): this {
    for (;;) {
      const line = this.lines.next().value?.trim() ?? this.fail(`the file ends before ${what}`);
      this.number++;
      if (/^([!%#]|$)/.test(line)) continue;
      this.words = line.split(/\s+/, 4);
      return this;
    }
  }

  word(what: string): string {
    return this.words.shift() ?? this.fail(`expected ${what}, found the end of the line`);
  }

  real(what: string): number {
    const word = this.word(what);
    return parseNumber(word.replace(/[!%#].*/, '')) ?? this.fail(`expected ${what}, found ${quote(word)}`);
  }

  coefficient(): number {
    const value = this.real('a coefficient');
    return Number.isFinite(value) ? value : this.fail('a coefficient must be finite');
  }

  whole(what: string, min: number, max: number): number {
    const value = this.real(what);
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    return this.fail(
      `${what} must be a whole number ${max < Infinity ? `from ${min} to ${max}` : `of at least ${min}`}, not ${value}`,
    );
  }

  /** The file counts from 1. */
  index(what: string, count: number): number {
    return this.whole(`the index of a ${what}`, 1, count) - 1;
  }

  size(what: string): number {
    const size = this.line(what).whole(what, 0, Infinity);
    return size <= MAX_VARIABLES_OR_ROWS
      ? size
      : this.fail(`${what} is past the limit of ${MAX_VARIABLES_OR_ROWS}`);
  }

  /** A count, and that many lines. */
  entries(what: string, readEntry: () => void): void {
    const count = this.line(`the number of ${what}`).whole(`the number of ${what}`, 0, Infinity);
    for (let i = 0; i < count; i++) {
      this.line(`the last of its ${what}`);
      readEntry();
    }
  }

  /** A default, and the entries that differ from it. */
  vector<T>(what: string, owner: string, length: number, readValue: () => T): T[] {
    this.line(`the default of the ${what}`);
    const values = Array<T>(length).fill(readValue());
    this.entries(what, () => (values[this.index(owner, length)] = readValue()));
    return values;
  }

  names(owner: string, length: number, prefix: string): string[] {
    const names = Array<string | undefined>(length).fill(undefined);
    this.entries(`names of ${owner}s`, () => (names[this.index(owner, length)] = this.word('a name')));
    return distinctNames(names, (i) => `${prefix}${i + 1}`);
  }
}

/**
 * The three letters of the problem's type say which sections the file has. The objective and each row are
 * x'Qx / 2 + b'x, where Q holds just the listed entries: one below the diagonal is not mirrored above it.
 */
export function readQplib(text: string, file: string): Reading {
  const lines = new QplibLines(text, file);
  lines.line("the problem's name");
  const type = lines.line("the problem's type").word('a type').toUpperCase();
  if (!/^[LDCQ][CBMIG][NBLDCQ]$/.test(type))
    lines.fail(`expected a problem's type such as QCL, found ${quote(type)}`);
  const [objectiveKind, variableKind, rowKind] = [type[0]!, type[1]!, type[2]!];
  const senseWord = lines.line('the sense').word('the sense');
  if (!/^(min|max)imi[sz]e$/i.test(senseWord))
    lines.fail(`expected minimize or maximize, found ${quote(senseWord)}`);
  const hasRows = rowKind !== 'N' && rowKind !== 'B';
  const n = lines.size('the number of variables');
  const m = hasRows ? lines.size('the number of rows') : 0;

  const quadraticTerm = (): Term => {
    const variables = [lines.index('variable', n), lines.index('variable', n)].sort((i, j) => i - j);
    return { coefficient: lines.coefficient() / 2, variables };
  };
  const objective: Term[] = [];
  if (objectiveKind !== 'L')
    lines.entries('quadratic terms of the objective', () => objective.push(quadraticTerm()));
  lines
    .vector('linear coefficients of the objective', 'variable', n, () => lines.coefficient())
    .forEach((coefficient, index) => coefficient !== 0 && objective.push(linearTerm(coefficient, index)));
  objective.push(constantTerm(lines.line("the objective's constant").coefficient()));

  const bodies = Array.from({ length: m }, (): Term[] => []);
  const body = (): Term[] => bodies[lines.index('row', m)]!;
  if (hasRows && rowKind !== 'L')
    lines.entries('quadratic terms of rows', () => body().push(quadraticTerm()));
  if (hasRows) {
    lines.entries('linear terms of rows', () =>
      body().push({ variables: [lines.index('variable', n)], coefficient: lines.coefficient() }),
    );
  }

  const infinity = lines.line('the value for infinity').real('the value for infinity');
  if (!(infinity > 0)) lines.fail('the value for infinity must be positive');
  const bound = (): number => {
    const value = lines.real('a bound');
    return Math.abs(value) >= infinity ? value * Infinity : asBound(value);
  };
  const bounds = (owner: string, length: number): number[][] =>
    ['lower', 'upper'].map((side) => lines.vector(`${side} bounds of ${owner}s`, owner, length, bound));
  const [rowLower = [], rowUpper = []] = hasRows ? bounds('row', m) : [];
  const [lower, upper] = variableKind === 'B' ? [] : bounds('variable', n);
  const types = 'MG'.includes(variableKind)
    ? lines.vector('types of variables', 'variable', n, () => TYPES[lines.whole("a variable's type", 0, 2)]!)
    : Array<Variable['type']>(n).fill(TYPES['CIB'.indexOf(variableKind)]!);

  const startValue = (): number => lines.real('a starting value');
  lines.vector('starting values', 'variable', n, startValue);
  if (hasRows) lines.vector('starting multipliers of rows', 'row', m, startValue);
  lines.vector('starting multipliers of bounds', 'variable', n, startValue);
  const variables = lines.names('variable', n, 'x').map((name, i): Variable => {
    const given = { name, type: types[i]!, lower: lower?.[i] ?? 0, upper: upper?.[i] ?? 1 };
    const [min, max] = boundsOf(given);
    // The library writes a binary variable of a mixed problem as an integer in [0, 1].
    return {
      name,
      type: given.type === 'integer' && min === 0 && max === 1 ? 'binary' : given.type,
      lower: min,
      upper: max,
    };
  });
  const rows = (hasRows ? lines.names('row', m, 'c') : []).map((name, i) => ({
    name,
    body: polynomial(mergeTerms(bodies[i]!)),
    lower: rowLower[i]!,
    upper: rowUpper[i]!,
  }));
  const sense = /^max/i.test(senseWord) ? 'maximize' : 'minimize';
  // Only a command that asks for this format gets the file itself.
  return {
    program: { variables, sense, objective: polynomial(mergeTerms(objective)), rows },
    isPlain: () => true,
  };
}
