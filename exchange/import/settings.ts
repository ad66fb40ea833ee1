import { parse } from 'node:path';
import type { Sense } from '../../gdp/model.js';
import { STATUSES, type Status } from '../../solvers/types.js';
import { parseSeconds } from '../../sweep/units.js';
import type { Problem } from '../../support/errors.js';
import { unknownName } from '../../support/nearest-name.js';
import { PARAMETER_PREFIX } from '../export/format-results.js';
import { COLUMN_NAMES, type Renamings } from './columns.js';
import type { DecimalMark } from './numbers.js';
import { readSweepName } from './sweep-name.js';
import { bySpelling, folded, refuseIfAny } from './table.js';

/** The options of `import`, as typed. */
export interface ImportOptions {
  readonly name?: string;
  readonly timeLimit?: string;
  readonly sense?: string;
  readonly references?: string;
  readonly column?: readonly string[];
  readonly status?: readonly string[];
  readonly decimal?: string;
  readonly sheet?: string;
}

export interface Settings {
  readonly name: string;
  readonly timeLimit: number | undefined;
  readonly sense: Sense | undefined;
  readonly renamings: Renamings;
  /** By the file's spelling, in lower case. */
  readonly statuses: ReadonlyMap<string, Status>;
  readonly decimal: DecimalMark | undefined;
}

export const senseSpelt = bySpelling<Sense>({
  minimize: 'min minimise minimization minimisation',
  maximize: 'max maximise maximization maximisation',
});

const MARKS = new Map<string, DecimalMark>([
  ['point', '.'],
  ['comma', ','],
]);

export function readSettings(file: string, options: ImportOptions): Settings {
  const problems: Problem[] = [];

  function option<T>(
    place: string,
    text: string | undefined,
    read: (text: string) => T | undefined,
    expected: string,
  ): T | undefined {
    const value = text === undefined ? undefined : read(text);
    if (text !== undefined && value === undefined)
      problems.push({ place, cause: `expected ${expected}, not ${JSON.stringify(text)}` });
    return value;
  }

  function pairs(what: 'column' | 'status', known: readonly string[]): [ours: string, theirs: string][] {
    return (options[what] ?? []).flatMap((pair) => {
      const [, left = '', theirs] = /^([^=]*)=(.*)$/s.exec(pair.normalize('NFC')) ?? [];
      const parameter = what === 'column' && left.startsWith(PARAMETER_PREFIX);
      const ours = parameter ? left : known.find((name) => folded(name) === folded(left));
      if (ours && theirs !== undefined) return [[ours, theirs.trim()]];
      const cause =
        theirs === undefined
          ? `expected OURS=THEIRS, not ${JSON.stringify(pair)}`
          : unknownName(what, left, known);
      problems.push({ place: `--${what}`, cause });
      return [];
    });
  }

  const name = readSweepName(options.name ?? parse(file).name);
  const columns = pairs('column', COLUMN_NAMES);
  const spellings = pairs('status', STATUSES).map(
    ([ours, theirs]) => [theirs.toLowerCase(), ours as Status] as const,
  );
  const settings = {
    name,
    timeLimit: option(
      '--time-limit',
      options.timeLimit,
      (text) => parseSeconds(text) || undefined,
      'a time such as 300, 5m or 01:00:00',
    ),
    sense: option('--sense', options.sense, senseSpelt, 'minimize or maximize'),
    decimal: option('--decimal', options.decimal, (text) => MARKS.get(folded(text)), 'point or comma'),
    renamings: new Map(columns),
    statuses: new Map(spellings),
  };
  if (settings.renamings.size < columns.length)
    problems.push({ place: '--column', cause: 'a column is given twice' });
  if (settings.statuses.size < spellings.length)
    problems.push({ place: '--status', cause: 'a spelling is given twice' });
  refuseIfAny(problems);
  return settings;
}
