import { parseSeconds } from '../../sweep/units.js';
import type { Problem } from '../../support/errors.js';
import { unknownName } from '../../support/nearest-name.js';
import { PARAMETER_PREFIX } from '../export/format-results.js';
import { bySpelling, folded, type Line, refuseIfAny } from './table.js';

/** Our columns, each with the other headings that it goes by. */
const HEADINGS = {
  instance: 'instancename problem problemname model modelname',
  reformulation: 'formulation strategy method',
  solver: 'solvername',
  status: 'terminationcondition terminationstatus termination',
  seconds: 'time runtime walltime solvetime solvingtime solvertime solutiontime duration elapsed',
  objective: 'objectivevalue obj objval primalbound',
  bound: 'dualbound bestbound objbound objectivebound',
  epsilon: 'eps ε',
  mode: '',
  seed: '',
  sense: 'direction objectivesense',
  timeLimit: '',
  reference: '',
  violation: '',
  buildSeconds: 'buildtime',
  cpuSeconds: 'cputime',
  peakMemoryBytes: '',
  nodes: 'nodecount',
  family: '',
  reason: '',
  host: '',
  cpuModel: '',
  solverVersion: '',
  hullsweepVersion: '',
  superseded: '',
};

export type ColumnName = keyof typeof HEADINGS;
export const COLUMN_NAMES = Object.keys(HEADINGS) as ColumnName[];
const TIMES: readonly string[] = ['seconds', 'timeLimit', 'buildSeconds', 'cpuSeconds'];
const REQUIRED = ['instance', 'status', 'seconds'] as const;

/** `results` writes these, and an import works them out again or has no use for them. */
const DERIVED = ['verdict', 'flags', 'checkNote', 'run', 'repetition', 'finishedAt'];

/** From a column's name, or `parameter.NAME`, to the file's heading for it; an empty heading leaves it out. */
export type Renamings = ReadonlyMap<string, string>;

export interface Column {
  readonly index: number;
  readonly heading: string;
  /** The seconds in the unit that the heading names, as in `time (ms)`. */
  readonly unit: number;
}

export interface Header {
  readonly line: Line;
  readonly columns: ReadonlyMap<string, Column>;
  readonly unread: readonly string[];
}

const columnNamed = bySpelling(HEADINGS);

function splitUnit(heading: string): [name: string, seconds: number | undefined] {
  const [, name = '', unit = ''] = /^(.{1,80}?)[\s_]*[([_/ ](?:in )?([a-z]+)[)\]]?$/i.exec(heading) ?? [];
  const seconds = parseSeconds(`1${unit}`);
  return unit && seconds ? [name, seconds] : [heading, undefined];
}

function usualName(heading: string): string | undefined {
  if (heading.startsWith(PARAMETER_PREFIX)) return heading;
  const timed = columnNamed(splitUnit(heading)[0]) ?? '';
  return columnNamed(heading) ?? (TIMES.includes(timed) ? timed : undefined);
}

const headingsOf = ({ cells }: Line): string[] =>
  Array.from(cells, (cell) => (typeof cell === 'object' ? '' : String(cell ?? '').trim()));

const comparable = (heading: string): string => heading.toLowerCase().replace(/\s+/g, ' ');

/** For each of our names, the columns that could be it. Our own heading beats its other spellings. */
function candidates(line: Line, renamings: Renamings): Map<string, Column[]> {
  const found = new Map<string, Column[]>();
  headingsOf(line).forEach((heading, index) => {
    if (!heading) return;
    const chosen = [...renamings].filter(([, theirs]) => comparable(theirs) === comparable(heading));
    const usual = usualName(heading);
    const names =
      chosen.length > 0 || !usual || renamings.has(usual) ? chosen.map(([ours]) => ours) : [usual];
    const column = { index, heading, unit: splitUnit(heading)[1] ?? 1 };
    for (const name of names) found.set(name, [...(found.get(name) ?? []), column]);
  });
  for (const [name, columns] of found) {
    const exact = columns.filter(({ heading }) => folded(heading) === folded(name));
    if (exact.length > 0) found.set(name, exact);
  }
  return found;
}

/** A title and notes may stand above the header, in this many rows at most. */
export const HEADER_SEARCH_ROWS = 100;

/** The row that is most like a header, and how many of our columns it has. */
export function likeliestHeader(
  lines: readonly Line[],
  renamings: Renamings,
): { line?: Line; known: number; complete: boolean } {
  let best: ReturnType<typeof likeliestHeader> = { known: 0, complete: false };
  for (const line of lines.slice(0, HEADER_SEARCH_ROWS)) {
    const found = candidates(line, renamings);
    if (REQUIRED.every((name) => found.has(name))) return { line, known: found.size, complete: true };
    if (!best.line || found.size > best.known) best = { line, known: found.size, complete: false };
  }
  return best;
}

export function findHeader(file: string, lines: readonly Line[], renamings: Renamings): Header {
  const { line = { line: 0, cells: [] } } = likeliestHeader(lines, renamings);
  if (line.cells.length === 0) refuseIfAny([{ file, cause: 'the file has no rows' }]);
  const found = candidates(line, renamings);
  const headings = headingsOf(line).filter(Boolean);
  const causes: string[] = [];
  for (const [ours, theirs] of renamings) {
    if (theirs && !found.has(ours))
      causes.push(`--column ${ours}: ${unknownName('heading', theirs, headings)}`);
  }
  const missing: string[] = REQUIRED.filter((name) => !found.has(name) && !renamings.get(name));
  if (!['solver', 'reformulation'].some((name) => found.has(name) || renamings.get(name)))
    missing.push('solver');
  if (missing.length > 0) {
    const seen = headings.join(', ').slice(0, 300);
    causes.push(
      `no column for ${missing.join(', ')} among: ${seen}; name one as in --column ${missing[0]}=HEADING`,
    );
  }
  for (const [name, columns] of found) {
    if (columns.length === 1) continue;
    const rivals = columns.map(({ index, heading }) => `${index + 1} (${heading})`).join(' and ');
    causes.push(
      `columns ${rivals} could each be ${name}; rename one, or choose with --column ${name}=HEADING`,
    );
  }
  refuseIfAny(causes.map((cause): Problem => ({ file, line: line.line, cause })));
  const columns = new Map([...found].map(([name, [column]]) => [name, column as Column]));
  const known = new Set([...DERIVED, ...[...columns.values()].map(({ heading }) => heading)]);
  return { line, columns, unread: headings.filter((heading) => !known.has(heading)) };
}
