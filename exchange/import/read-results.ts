import type { Sense } from '../../gdp/model.js';
import { findReformulation } from '../../gdp/reformulations/index.js';
import { type KnownValues, parseSolu } from '../../gdp/solu.js';
import { findSolver } from '../../solvers/index.js';
import type { Problem } from '../../support/errors.js';
import { readTextFile } from '../../support/text-file.js';
import { groupBy } from '../../analysis/arms.js';
import { PARAMETER_PREFIX } from '../export/format-results.js';
import { findHeader, type Header } from './columns.js';
import { doubts, looksMaximized, repeatedRuns } from './consistency.js';
import { type ImportedRun, readRun, readSense } from './read-run.js';
import { readTable } from './read-table.js';
import { type Row, rowReader } from './row-reader.js';
import { type ImportOptions, readSettings, type Settings } from './settings.js';
import { type Line, refuseIfAny } from './table.js';

export interface ImportedInstance {
  readonly name: string;
  readonly sense: Sense;
  readonly family: string | null;
  readonly parameters: Readonly<Record<string, number | string>>;
  readonly known: KnownValues;
}

export interface ImportedResults {
  readonly name: string;
  readonly instances: readonly ImportedInstance[];
  readonly runs: readonly ImportedRun[];
  readonly notes: readonly string[];
}

/** What an instance's rows say of one thing. They may leave it out, but may not differ. */
function sharedValue<T>(
  rows: readonly Row[],
  column: string,
  read: (row: Row) => T | null | undefined,
): T | undefined {
  let first: { value: T; line: number } | undefined;
  for (const row of rows) {
    const value = read(row);
    if (value === null || value === undefined) continue;
    first ??= { value, line: row.line };
    if (value !== first.value)
      row.fault(
        column,
        `${String(value)} here, but ${String(first.value)} for the same instance in row ${first.line}`,
      );
  }
  return first?.value;
}

function readInstance(
  name: string,
  members: readonly { row: Row; run: ImportedRun }[],
  { columns }: Header,
  settings: Settings,
): ImportedInstance {
  const rows = members.map(({ row }) => row);
  const sense = sharedValue(rows, 'sense', (row) => readSense(row, settings));
  if (!sense && looksMaximized(members.map(({ run }) => run))) {
    rows[0]?.fault(
      'bound',
      `the bounds of ${name} lie above its objectives; give --sense maximize or --sense minimize, or a sense column`,
    );
  }
  const parameters = [...columns.keys()].flatMap((column) => {
    const text = column.startsWith(PARAMETER_PREFIX)
      ? sharedValue(rows, column, (row) => row.text(column))
      : undefined;
    const value = String(Number(text)) === text && Number.isFinite(Number(text)) ? Number(text) : text;
    return value === undefined ? [] : [[column.slice(PARAMETER_PREFIX.length), value] as const];
  });
  return {
    name,
    sense: sense ?? 'minimize',
    family: sharedValue(rows, 'family', (row) => row.text('family')) ?? null,
    parameters: Object.fromEntries(parameters),
    known: { best: sharedValue(rows, 'reference', (row) => row.number('reference')) },
  };
}

/** `BigM` and `SCIP` become the names that sweeps use. */
const withUsualNames = (run: ImportedRun): ImportedRun => ({
  ...run,
  reformulation: findReformulation(run.reformulation)?.name ?? run.reformulation,
  solver: findSolver(run.solver)?.name ?? run.solver,
});

/** Files that were joined end to end repeat their header. */
const repeats = (header: Line, { cells }: Line): boolean =>
  header.cells.every((heading, index) => cells[index] === heading);

/** Reads and checks a whole file, and stores nothing. */
export function readResults(file: string, options: ImportOptions): ImportedResults {
  const settings = readSettings(file, options);
  const references =
    options.references === undefined
      ? undefined
      : parseSolu(readTextFile(options.references), options.references);
  const table = readTable(file, settings.renamings, options.sheet);
  const header = findHeader(file, table.lines, settings.renamings);
  const lines = table.lines
    .slice(table.lines.indexOf(header.line) + 1)
    .filter((line) => !repeats(header.line, line));
  const has = (column: string): boolean => header.columns.has(column);
  const problems: Problem[] = [];
  const rowOf = rowReader(file, { ...table, lines }, header, settings.decimal, problems);
  const width = header.line.cells.length;
  const members = lines.flatMap((line) => {
    const row = rowOf(line);
    if (!line.cells.slice(width).some((cell) => cell !== '')) {
      return row.text('superseded')?.toLowerCase() === 'true'
        ? []
        : [{ row, run: readRun(row, settings, has) }];
    }
    problems.push({
      file,
      line: line.line,
      cause: `${line.cells.length} cells, but the header has ${width}; quote a cell that holds the delimiter`,
    });
    return [];
  });
  if (members.length + problems.length === 0)
    problems.push({ file, cause: 'there is no run below the header' });
  if (settings.timeLimit === undefined && !members.some(({ row }) => row.text('timeLimit'))) {
    const others = problems.filter(({ place }) => place !== 'column timeLimit');
    refuseIfAny([{ file, cause: 'the file gives no time limit; add --time-limit' }, ...others]);
  }
  const instances = [...groupBy(members, ({ run }) => run.instance)].map(([name, group]) => {
    const instance = readInstance(name, group, header, settings);
    return { ...instance, known: references?.get(name) ?? instance.known };
  });
  // Our own files name things as their sweep did.
  const runs = members.map(({ run }) => (has('hullsweepVersion') ? run : withUsualNames(run)));
  refuseIfAny(
    problems.length > 0 ? problems.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)) : repeatedRuns(file, runs),
  );

  const notes = doubts(runs);
  if (header.unread.length > 0) notes.push(`columns not read: ${header.unread.join(', ')}`);
  if (runs.length < lines.length) notes.push(`superseded runs left out: ${lines.length - runs.length}`);
  const unlisted = instances.filter(({ name }) => references && !references.has(name)).length;
  if (unlisted > 0)
    notes.push(`${options.references} lacks ${unlisted} of the ${instances.length} instances`);
  return { name: settings.name, instances, runs, notes };
}
