/** The BOUNDS section of an MPS file. */
import { fail, numberOf } from './mps-lines.js';
import { asBound, type ColumnTable, type DraftColumn, parseNumber, quote } from './reading.js';

export interface BoundLine {
  readonly type: string;
  /** Empty when the line names no set. */
  readonly set: string;
  readonly column: string;
  readonly value: number;
}

export function parseBound([kind = '', ...rest]: readonly string[], columns: ColumnTable): BoundLine {
  const type = kind.toUpperCase();
  const isSemi = type === 'SC' || type === 'SI';
  const needsValue = /^(LO|UP|FX|LI|UI)$/.test(type);
  if (!needsValue && !isSemi && !/^(FR|MI|PL|BV)$/.test(type)) fail(`unknown type of bound ${quote(kind)}`);
  if (rest.length < (needsValue ? 2 : 1) || rest.length > 3)
    fail(`expected ${type}, a set, a column and its bound`);
  // In `BV x 1` the set is missing, and in `BV BND x` the value.
  const endsInValue =
    needsValue ||
    (!columns.find(rest[1] ?? '') &&
      (isSemi ? parseNumber(rest[1] ?? '') !== null : !!columns.find(rest[0]!)));
  const [set = '', column = '', word] =
    rest.length === 1 || (rest.length === 2 && endsInValue) ? ['', ...rest] : rest;
  if (isSemi && word === undefined) return { type, set, column, value: Infinity };
  const value = needsValue || isSemi ? asBound(numberOf(word)) : 0;
  if (isSemi && value === 0)
    fail(`the bound 0 of ${type} is ambiguous: to some solvers it is 0, and to others infinite`);
  return { type, set, column, value };
}

export class MpsBounds {
  /** Integers between markers are binary until a bound names them. */
  readonly binaryByDefault = new Set<DraftColumn>();
  private readonly withLower = new Set<DraftColumn>();
  private readonly lineOfUpper = new Map<DraftColumn, number>();

  /** Of two bounds on one side, the last counts. */
  set(column: DraftColumn, { type, value }: BoundLine, line: number): void {
    const { variable } = column;
    this.binaryByDefault.delete(column);
    if (type === 'BV') variable.type = 'binary';
    else if (/^(LI|UI|SI)$/.test(type) || variable.type === 'binary') variable.type = 'integer';
    if (/^(LO|LI|FX|BV|FR|MI)$/.test(type)) {
      variable.lower = type === 'FR' || type === 'MI' ? -Infinity : value;
      this.withLower.add(column);
    }
    if (/^(UP|UI|FX|BV|FR|PL|SC|SI)$/.test(type)) {
      variable.upper = type === 'FR' || type === 'PL' ? Infinity : type === 'BV' ? 1 : value;
      this.lineOfUpper.set(column, line);
    }
  }

  finish(): void {
    for (const { variable } of this.binaryByDefault) Object.assign(variable, { type: 'binary', upper: 1 });
    for (const [column, line] of this.lineOfUpper) {
      if (column.variable.upper >= 0 || this.withLower.has(column)) continue;
      const cause = `${quote(column.variable.name)} has a negative upper bound and no lower one`;
      fail(
        `${cause}, which is ambiguous: solvers take the lower one as 0 or as -inf; add a line with MI or LO`,
        line,
      );
    }
  }
}
