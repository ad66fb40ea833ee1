import type { Problem } from '../../support/errors.js';
import { unguarded } from '../export/csv.js';
import { type Column, PLAIN_TIMES } from './columns.js';
import type { Header } from './header.js';
import { type DecimalMark, marksShown, type NumberStyle, readNumber, readSeconds } from './numbers.js';
import { type Cell, CellError, type Line, type Source, type Table, textOf } from './table.js';

const NUMERIC: readonly string[] = [
  'seconds',
  'objective',
  'bound',
  'lowerBound',
  'upperBound',
  'epsilon',
  'reference',
  'violation',
  ...PLAIN_TIMES,
];

/** The cells of one row, by our names. Each gives null for a cell that is absent, empty or faulty. */
export interface Row extends Source {
  /** The file's heading for a column; undefined when the file lacks the column. */
  heading(name: string): string | undefined;
  /** What follows `prefix` in the names of the columns that start with it. */
  keys(prefix: string): string[];
  /** The text in each column that is not read, by heading. */
  unreadCells(this: void): Map<string, string>;
  text(name: string): string | null;
  number(name: string): number | null;
  seconds(name: string): number | null;
  /** Records a problem, unless the cell has one already. */
  fault(name: string, cause: string): null;
}

/** Gives a row's typed cells, and adds what is wrong with them to `problems`. */
export function rowReader(
  file: string,
  table: Table,
  { columns, unread }: Header,
  chosen: DecimalMark | undefined,
  problems: Problem[],
): (line: Line) => Row {
  const marks = new Map(
    [...columns].map(
      ([
        name,
        {
          indices: [index = -1],
        },
      ]) => [name, marksShown(table.lines.map(({ cells }) => cells[index]))],
    ),
  );
  const inFile = new Set(NUMERIC.flatMap((name) => [...(marks.get(name) ?? [])]));
  const styles = new Map(
    [...marks].map(([name, inColumn]) => [
      name,
      { chosen, inColumn, inFile, decimalPoints: table.decimalPoints },
    ]),
  );
  const joins = new Map<string, string>();

  /** Joins the cells that are not empty with hyphens. */
  function joined({ heading, indices }: Column, cells: Line['cells']): Cell {
    const parts: string[] = [];
    for (const cell of indices.map((index) => cells[index] ?? '')) {
      if (typeof cell === 'object') return cell;
      parts.push(String(cell).trim());
    }
    const [text, own] = [parts.filter(Boolean).join('-'), JSON.stringify(parts)];
    const first = joins.get(`${heading}\n${text}`) ?? own;
    joins.set(`${heading}\n${text}`, first);
    return first === own ? text : { problem: `${own} and ${first} would both be named ${text}` };
  }

  function cellIn(column: Column, cells: Line['cells']): Cell | undefined {
    return column.constant ?? (column.indices.length > 1 ? joined(column, cells) : cells[column.indices[0]!]);
  }

  const names = [...columns.keys()];
  const heading = (name: string): string | undefined => columns.get(name)?.heading;
  const keys = (prefix: string): string[] =>
    names.filter((name) => name.startsWith(prefix)).map((name) => name.slice(prefix.length));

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
      const cell = column && cellIn(column, cells);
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
      file,
      line,
      heading,
      keys,
      unreadCells: () => new Map([...unread].map(([name, index]) => [name, textOf(cells[index])])),
      fault,
      text: (name) =>
        read(name, (cell) => {
          const text = String(cell);
          if (/[\0\p{Cs}]/u.test(text)) throw new CellError('the cell holds a character that is not text');
          return (unguarded(text) ?? text.trim()) || null;
        }),
      number: (name) => read(name, readNumber),
      seconds: (name) => read(name, (cell, style, { unit }) => readSeconds(cell, style, unit ?? 1)),
    };
  };
}
