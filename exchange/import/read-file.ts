import { DEFAULT_TOLERANCES, type Tolerances } from '../../solvers/types.js';
import type { Problem } from '../../support/errors.js';
import { findHeader, type Header } from './header.js';
import { readTable } from './read-table.js';
import { type Row, rowReader } from './row-reader.js';
import { reportedStatus, type Settings } from './settings.js';
import { readBody } from './table-body.js';

/** With the tolerances that its run had, which a file gives for all of its rows. */
export type RunRow = Row & { readonly tolerances: Tolerances };

export interface FileRows {
  readonly header: Header;
  /** The rows that are runs. */
  readonly rows: readonly RunRow[];
  readonly notes: readonly string[];
}

/** `results` writes these rows with `--earlier`, with `--pending`, and for a race. */
const LEFT_OUT = {
  superseded: (row: Row): boolean => row.text('superseded')?.toLowerCase() === 'true',
  pending: (row: Row): boolean => row.text('verdict') === 'pending' && row.text('status') === null,
  skipped: (row: Row): boolean => row.text('verdict') === 'skipped' && row.text('status') === null,
};

/** What is wrong with a row is added to `problems`, now or when its cells are read. */
export function readFileRows(file: string, settings: Settings, problems: Problem[]): FileRows {
  const table = readTable(file, settings, settings.sheet);
  const limit =
    settings.timeLimit === undefined && table.timeLimit ? [['timeLimit', table.timeLimit] as const] : [];
  const choices = { ...settings, constants: new Map([...limit, ...settings.constants]) };
  const {
    header,
    lines,
    notes: passedOver,
  } = readBody(
    file,
    table.lines,
    findHeader(file, table.lines, choices),
    (text) => reportedStatus(text, settings) !== undefined,
  );
  const notes = [...passedOver];
  const rowOf = rowReader(file, { ...table, lines }, header, settings.decimal, problems);
  const tolerances = { ...DEFAULT_TOLERANCES, ...table.gaps, ...settings.tolerances };
  const width = header.line.cells.length;
  const earlierProblems = problems.length;
  let rows = lines.flatMap((line) => {
    if (!line.cells.slice(width).some((cell) => cell !== '')) return { ...rowOf(line), tolerances };
    const cause = `${line.cells.length} cells, but the header has ${width}; quote a cell that holds the delimiter`;
    problems.push({ file, line: line.line, cause });
    return [];
  });
  for (const [what, isLeftOut] of Object.entries(LEFT_OUT)) {
    const kept = rows.filter((row) => !isLeftOut(row));
    if (kept.length < rows.length) notes.push(`${what} runs left out: ${rows.length - kept.length}`);
    rows = kept;
  }
  if (rows.length === 0 && problems.length === earlierProblems)
    problems.push({ file, cause: 'there is no run below the header' });
  return { header, rows, notes };
}
