import type { Problem } from '../../support/errors.js';
import { unguarded } from '../export/csv.js';
import type { Column, ColumnName, Header } from './columns.js';
import { type DecimalMark, marksShown, type NumberStyle, readNumber, readSeconds } from './numbers.js';
import { CellError, type Line, type Table } from './table.js';

const NUMERIC: readonly string[] = [
  'seconds',
  'objective',
  'bound',
  'epsilon',
  'reference',
  'violation',
  'buildSeconds',
  'cpuSeconds',
];

/** The cells of one row, by our names. Each gives null for a cell that is absent, empty or faulty. */
export interface Row {
  readonly line: number;
  text(name: string): string | null;
  number(name: string): number | null;
  seconds(name: ColumnName): number | null;
  /** Records a problem, unless the cell has one already. */
  fault(name: string, cause: string): null;
}

/** Gives a row's typed cells, and adds what is wrong with them to `problems`. */
export function rowReader(
  file: string,
  table: Table,
  { columns }: Header,
  chosen: DecimalMark | undefined,
  problems: Problem[],
): (line: Line) => Row {
  const marks = new Map(
    [...columns].map(([name, { index }]) => [name, marksShown(table.lines.map(({ cells }) => cells[index]))]),
  );
  const inFile = new Set(NUMERIC.flatMap((name) => [...(marks.get(name) ?? [])]));
  const styles = new Map(
    [...marks].map(([name, inColumn]) => [
      name,
      { chosen, inColumn, inFile, decimalPoints: table.decimalPoints },
    ]),
  );
  return ({ line, cells }) => {
    const faulty = new Set<string>();
    function fault(name: string, cause: string): null {
      if (!faulty.has(name))
        problems.push({ file, line, place: `column ${columns.get(name)?.heading ?? name}`, cause });
      faulty.add(name);
      return null;
    }
    function read<T>(
      name: string,
      parse: (cell: string | number, style: NumberStyle, column: Column) => T,
    ): T | null {
      const [column, style] = [columns.get(name), styles.get(name)];
      const cell = column && cells[column.index];
      if (!column || !style || cell === undefined) return null;
      if (typeof cell === 'object') return fault(name, cell.problem);
      try {
        return parse(cell, style, column);
      } catch (error) {
        if (error instanceof CellError) return fault(name, error.message);
        throw error;
      }
    }
    return {
      line,
      fault,
      text: (name) =>
        read(name, (cell) => {
          const text = String(cell);
          if (/[\0\p{Cs}]/u.test(text)) throw new CellError('the cell holds a character that is not text');
          return (unguarded(text) ?? text.trim()) || null;
        }),
      number: (name) => read(name, readNumber),
      seconds: (name) => read(name, (cell, style, { unit }) => readSeconds(cell, style, unit)),
    };
  };
}
