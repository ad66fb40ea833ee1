import { SOLVER_INFINITY } from '../../gdp/interval.js';
import { parseSeconds } from '../../sweep/units.js';
import { CellError } from './table.js';

export type DecimalMark = '.' | ',';

const MISSING = /^(|na|n\/a|#n\/a|nan|none|null|missing|[-–—]+|[+-]?(inf|infinity|∞))$/i;

const grammar = (decimal: string, group: string): RegExp =>
  new RegExp(
    String.raw`^[+-]?(?:(?:\d+|[1-9]\d{0,2}(?:[${group} '’]\d{3})+)(?:[${decimal}]\d*)?|[${decimal}]\d+)(?:e[+-]?\d+)?$`,
    'i',
  );

const GRAMMARS = { '.': grammar('.', ','), ',': grammar(',', '.') };

const tidy = (text: string): string =>
  text
    .trim()
    .replace(/[−–](?=[\d.,i∞])/gi, '-')
    .replace(/\s/g, ' ');

function readWith(mark: DecimalMark, text: string): number | undefined {
  if (!GRAMMARS[mark].test(text)) return undefined;
  return Number(mark === '.' ? text.replace(/[, '’]/g, '') : text.replace(/[. '’]/g, '').replace(',', '.'));
}

/** The decimal marks that these cells can only be read with. */
export function marksShown(cells: Iterable<unknown>): Set<DecimalMark> {
  const marks = new Set<DecimalMark>();
  for (const cell of cells) {
    if (typeof cell !== 'string') continue;
    const text = tidy(cell);
    const point = GRAMMARS['.'].test(text);
    if (point !== GRAMMARS[','].test(text)) marks.add(point ? '.' : ',');
  }
  return marks;
}

/** What settles a number such as `1,234`. */
export interface NumberStyle {
  readonly chosen: DecimalMark | undefined;
  readonly inColumn: ReadonlySet<DecimalMark>;
  readonly inFile: ReadonlySet<DecimalMark>;
  readonly decimalPoints: boolean;
}

/** Other columns can show that a mark is decimal; that it groups thousands, only its own column can. */
function settle(text: string, { inColumn, inFile, decimalPoints }: NumberStyle): DecimalMark | undefined {
  if (inColumn.size > 0) return inColumn.size === 1 ? [...inColumn][0] : undefined;
  const mark = text.includes('.') ? '.' : ',';
  const likely = inFile.size === 0 ? decimalPoints && mark === '.' : inFile.size === 1 && inFile.has(mark);
  return likely ? mark : undefined;
}

function readText(text: string, style: NumberStyle): number {
  const [point, comma] = [readWith('.', text), readWith(',', text)];
  const mark =
    style.chosen ??
    (comma === undefined || point === comma ? '.' : point === undefined ? ',' : settle(text, style));
  if (!mark)
    throw new CellError(`"${text}" could be ${point} or ${comma}; give --decimal point or --decimal comma`);
  const value = mark === '.' ? point : comma;
  if (value === undefined) throw new CellError(`${JSON.stringify(text.slice(0, 60))} is not a number`);
  return value;
}

/** Null for a missing or infinite value. */
export function readNumber(cell: string | number, style: NumberStyle): number | null {
  const text = tidy(String(cell));
  if (MISSING.test(text)) return null;
  const value = typeof cell === 'number' ? cell : readText(text, style);
  return Math.abs(value) < SOLVER_INFINITY ? value : null;
}

/** A bare number is in the column's unit; `1.5 min` and `00:05:00.25` name their own. */
export function readSeconds(cell: string | number, style: NumberStyle, unit: number): number | null {
  const text = tidy(String(cell));
  const [, clock, fraction = '0'] = /^([\d-]+:\d\d:\d\d)(?:[.,](\d+))?$/.exec(text) ?? [];
  const [, amount, name] = /^([\d.,]+) ?([a-z]+)$/i.exec(text) ?? [];
  const named = clock ? parseSeconds(clock) : name && parseSeconds(`1${name}`);
  if (typeof named === 'number')
    return amount ? readText(amount, style) * named : named + Number(`0.${fraction}`);
  const value = readNumber(cell, style);
  return value === null ? null : value * unit;
}
