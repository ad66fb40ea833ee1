import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../support/errors.js';
import { readTextFile } from '../../support/text-file.js';
import { checkRowCount, type Line, type Table, textOf } from './table.js';

export const isArff = (text: string): boolean =>
  /^@relation\s/i.test(text.slice(0, 100_000).replace(/^%.*/gm, '').trim());

/** ASlib's run statuses that mean something else, or nothing, in other tables. `ok` is a run that was solved. */
const ASLIB_STATUSES = new Map([
  ['ok', 'optimal'],
  ['not_applicable', 'unsupported'],
  ['other', 'error'],
]);

const VALUE = /\s*(?:'((?:[^'\\]|\\.)*)'\s*|"((?:[^"\\]|\\.)*)"\s*|([^,]*))(,|$)/y;

function values(text: string): string[] {
  const cells: string[] = [];
  VALUE.lastIndex = 0;
  for (let more = true; more;) {
    const [, single, double, bare = '', comma] = VALUE.exec(text) ?? [];
    cells.push((single ?? double)?.replace(/\\(.)/g, '$1') ?? bare.trim().replace(/^\?$/, ''));
    more = comma === ',';
  }
  return cells;
}

/** An ASlib scenario keeps its time limit in a file beside the runs. */
function cutoffBeside(file: string): string | undefined {
  const description = join(dirname(file), 'description.txt');
  if (!existsSync(description)) return undefined;
  return /^algorithm_cutoff_time:\s*'?([\d.]+)/m.exec(readTextFile(description))?.[1];
}

/** Weka's table format, in which ASlib publishes its `algorithm_runs.arff`. */
export function readArff(file: string, text: string): Table {
  const headings: string[] = [];
  const rows: Line[] = [];
  let dataLine = 0;
  text.split('\n').forEach((content, index) => {
    if (/^\s*(%|$)/.test(content)) return;
    const [, quoted, bare] = /^\s*@attribute\s+(?:['"]([^'"]*)['"]|(\S+))/i.exec(content) ?? [];
    if (dataLine > 0) checkRowCount(file, rows.push({ line: index + 1, cells: values(content) }));
    else if (/^\s*@data\b/i.test(content)) dataLine = index + 1;
    else if (quoted ?? bare) headings.push(quoted ?? bare ?? '');
  });
  if (dataLine === 0) throw new InputError({ file, cause: 'this ARFF file has no @DATA line' });

  const status = headings.findIndex((heading) => heading.toLowerCase() === 'runstatus');
  if (status === -1) return { lines: [{ line: dataLine, cells: headings }, ...rows], decimalPoints: true };
  const cutoff = cutoffBeside(file);
  const header = headings.map((heading) => (heading.toLowerCase() === 'repetition' ? 'seed' : heading));
  const lines = rows.map(({ line, cells }) => ({
    line,
    cells: cells.map(
      (cell, index) => (index === status && ASLIB_STATUSES.get(textOf(cell).toLowerCase())) || cell,
    ),
  }));
  return {
    lines: [{ line: dataLine, cells: header }, ...lines],
    decimalPoints: true,
    ...(cutoff && { timeLimit: cutoff }),
  };
}
