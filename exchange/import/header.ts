import { basename, dirname, resolve } from 'node:path';
import { MODES } from '../../solvers/types.js';
import type { Problem } from '../../support/errors.js';
import { unknownName } from '../../support/nearest-name.js';
import {
  candidates,
  type Column,
  type ColumnChoices,
  headingsOf,
  likeliestHeader,
  REQUIRED_COLUMNS,
} from './columns.js';
import { type Cell, type Line, refuseIfAny, stemOf, textOf } from './table.js';

/** `results` writes these, and an import works them out again or has no use for them. */
const DERIVED = `flags checkNote run repetition finishedAt checked referenceRun rowPaths artifacts
  measuredTimeLimit measuredMemoryLimit`.split(/\s+/);

export interface Header {
  readonly line: Line;
  readonly columns: ReadonlyMap<string, Column>;
  /** The index of each column that is not read, by its heading. */
  readonly unread: ReadonlyMap<string, number>;
  /** By our name, each `--column` whose heading this file lacks. It is a mistake if every file lacks it. */
  readonly unmatched: ReadonlyMap<string, Problem>;
}

const isDate = (cell: Cell): boolean => typeof cell === 'object' || /^\d{4}-\d\d-\d\d/.test(String(cell));
const isMode = (cell: Cell): boolean => MODES.some((mode) => mode === textOf(cell).toLowerCase());

/** Leaves out columns whose cells show that their heading means something else, such as a `Run Time` of dates. */
function dropNamesakes(found: Map<string, Column[]>, body: readonly Line[], choices: ColumnChoices): void {
  const cellsOf = ({ indices: [index = -1], heading }: Column): Cell[] =>
    body.flatMap(({ cells }) => cells[index] ?? []).filter((cell) => cell !== '' && cell !== heading);
  const times = found.get('seconds')?.filter((column) => !cellsOf(column).some(isDate)) ?? [];
  if (times.length > 0) found.set('seconds', times);
  // Other pipelines have modes of their own. One such value throughout tells no runs apart.
  const modes = new Set(choices.renamings.has('mode') ? [] : found.get('mode')?.flatMap(cellsOf));
  if (modes.size === 1 && ![...modes].some((cell) => isMode(cell) || /relax|root/i.test(textOf(cell))))
    found.delete('mode');
}

function withFileNames(value: string, file: string): string {
  return value.replace(/\{(file|folder)\}/g, (_whole, name) =>
    name === 'file' ? stemOf(file) : basename(dirname(resolve(file))),
  );
}

export function findHeader(file: string, lines: readonly Line[], choices: ColumnChoices): Header {
  const { line = { line: 0, cells: [] } } = likeliestHeader(lines, choices);
  if (line.cells.length === 0) refuseIfAny([{ file, cause: 'the file has no rows' }]);
  const problem = (cause: string): Problem => ({ file, line: line.line, cause });
  const { columns: found, unmatched: unmatchedNames } = candidates(line, choices);
  dropNamesakes(found, lines.slice(lines.indexOf(line) + 1), choices);
  for (const [name, value] of choices.constants) {
    if (!found.has(name))
      found.set(name, [{ indices: [], heading: name, constant: withFileNames(value, file) }]);
  }

  const headings = headingsOf(line);
  const named = headings.filter(Boolean);
  const unmatched = new Map(
    unmatchedNames.map((ours) => {
      const theirs = choices.renamings.get(ours) ?? '';
      const absent = theirs.split('+').find((part) => !named.includes(part.trim())) ?? theirs;
      return [ours, problem(`--column ${ours}: ${unknownName('heading', absent.trim(), named)}`)];
    }),
  );
  const problems: Problem[] = [];
  const missing: string[] = REQUIRED_COLUMNS.filter((name) => !found.has(name));
  if (!found.has('solver') && !found.has('reformulation')) missing.push('solver');
  const [first] = missing.filter((name) => !unmatched.has(name));
  if (first) {
    const constant =
      {
        solver: ', or give its value as in --set solver=NAME',
        status: ', or give its value as in --set status=optimal',
      }[first] ?? '';
    const seen = named.join(', ').slice(0, 300);
    problems.push(
      problem(
        `no column for ${missing.join(', ')} among: ${seen}; name one as in --column ${first}=HEADING${constant}`,
      ),
    );
  }
  for (const [name, columns] of found) {
    if (columns.length === 1) continue;
    const rivals = columns.map(({ indices, heading }) => `${indices[0]! + 1} (${heading})`).join(' and ');
    problems.push(
      problem(`columns ${rivals} could each be ${name}; rename one, or choose with --column ${name}=HEADING`),
    );
  }
  if (missing.length + problems.length > 0) refuseIfAny([...unmatched.values(), ...problems]);

  const columns = new Map([...found].map(([name, [column]]) => [name, column as Column]));
  const read = new Set([...columns.values()].flatMap(({ indices }) => indices));
  const unread = [...headings.entries()].filter(
    ([index, heading]) => heading && !read.has(index) && !DERIVED.includes(heading),
  );
  return { line, columns, unread: new Map(unread.map(([index, heading]) => [heading, index])), unmatched };
}
