/** The fields of a line of an MPS file, and the faults that a line can have. */
import { parseNumber, quote } from './reading.js';

/** A fault in the line that is being read, unless it names another. */
export class LineFault extends Error {
  constructor(
    cause: string,
    readonly line?: number,
  ) {
    super(cause);
  }
}

export function fail(cause: string, line?: number): never {
  throw new LineFault(cause, line);
}

export function numberOf(word = ''): number {
  return parseNumber(word) ?? fail(`expected a number, found ${word ? quote(word) : 'nothing'}`);
}

export function finiteNumberOf(word?: string): number {
  const value = numberOf(word);
  return Number.isFinite(value) ? value : fail('a coefficient must be finite');
}

/** From the third field on, a word that starts with `$` or `*` begins a comment, unless it is a known name. */
export function freeFields(line: string, isName: (word: string) => boolean): string[] {
  const fields = line.trim().split(/\s+/);
  const comment = fields.findIndex((field, i) => i >= 2 && /^[$*]/.test(field) && !isName(field));
  return comment === -1 ? fields : fields.slice(0, comment);
}

/** Where each of the six fields of fixed MPS starts and ends. */
const FIXED_COLUMNS = [
  [1, 3],
  [4, 12],
  [14, 22],
  [24, 36],
  [39, 47],
  [49, 61],
] as const;

export function fixedFields(whole: string): string[] {
  const line = whole.slice(
    0,
    [14, 39].find((column) => whole.startsWith(' $', column - 1)),
  );
  const gaps = FIXED_COLUMNS.map(([start], i) => line.slice(FIXED_COLUMNS[i - 1]?.[1] ?? 0, start));
  if (gaps.join('').trim() !== '' || line.charAt(61).trim() !== '') fail('not in fixed columns');
  const fields = FIXED_COLUMNS.map(([start, end]) => line.slice(start, end).trim()).filter(Boolean);
  return fields.length > 0 ? fields : [''];
}
