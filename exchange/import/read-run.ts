import type { Sense } from '../../gdp/model.js';
import { type Mode, MODES, type Status, STATUSES } from '../../solvers/types.js';
import { unknownName } from '../../support/nearest-name.js';
import type { ColumnName } from './columns.js';
import type { Row } from './row-reader.js';
import { senseSpelt, type Settings } from './settings.js';
import { claimSpelt, statusOf } from './statuses.js';

/** Names are keys of Postgres indexes, whose entries are limited to about 2,700 bytes. */
const MAX_NAME_LENGTH = 200;

export interface ImportedRun {
  readonly line: number;
  readonly instance: string;
  readonly reformulation: string;
  readonly epsilon: number | null;
  readonly solver: string;
  readonly mode: Mode;
  readonly seed: number;
  readonly timeLimit: number;
  /** By the columns of the `results` table. */
  readonly result: {
    readonly status: Status;
    readonly objective: number | null;
    readonly bound: number | null;
    readonly [column: string]: string | number | null;
  };
}

function name(row: Row, column: ColumnName): string {
  const text = row.text(column) ?? row.fault(column, 'the cell is empty') ?? '';
  if (text.length > MAX_NAME_LENGTH)
    row.fault(column, `the name is longer than ${MAX_NAME_LENGTH} characters`);
  return text;
}

function notNegative(row: Row, column: ColumnName, kind: 'number' | 'seconds'): number | null {
  const value = row[kind](column);
  return value !== null && value < 0 ? row.fault(column, `${value} is negative`) : value;
}

/** A setting that a column and an option may both give, as long as they agree. */
function agreed<T extends string | number>(
  row: Row,
  column: ColumnName,
  own: T | null,
  option: T | undefined,
): T | undefined {
  if (own !== null && option !== undefined && own !== option) {
    row.fault(
      column,
      `${own} here, but ${option} on the command line; to pass over the column, add --column ${column}=`,
    );
  }
  return own ?? option;
}

export function readSense(row: Row, settings: Settings): Sense | undefined {
  const text = row.text('sense');
  const sense =
    text === null
      ? null
      : (senseSpelt(text) ??
        row.fault('sense', `expected minimize or maximize, not ${JSON.stringify(text)}`));
  return agreed(row, 'sense', sense, settings.sense);
}

function readResult(row: Row, settings: Settings, timeLimit: number): ImportedRun['result'] {
  const spelling = name(row, 'status');
  const claim = settings.statuses.get(spelling.toLowerCase()) ?? claimSpelt(spelling);
  if (!claim)
    row.fault(
      'status',
      `unknown status ${JSON.stringify(spelling)}; say what it means as in --status ${JSON.stringify(`timeout=${spelling}`)} (ours: ${STATUSES.join(', ')})`,
    );
  const [seconds, objective, bound] = [
    notNegative(row, 'seconds', 'seconds'),
    row.number('objective'),
    row.number('bound'),
  ];
  const status = statusOf(claim ?? 'error', { seconds, timeLimit, objective, bound });
  if (seconds === null && ['optimal', 'infeasible', 'unbounded'].includes(status))
    row.fault('seconds', `a run that is ${status} needs its time`);
  // Other pipelines fill these cells with 0 where the solver gave nothing.
  const hasValues = ['optimal', 'timeout', 'memory', 'stopped'].includes(status);
  return {
    status,
    reason: row.text('reason') ?? (status === 'stopped' ? `reported as ${spelling}` : null),
    objective: hasValues ? objective : null,
    bound: hasValues ? bound : null,
    seconds,
    violation: hasValues ? notNegative(row, 'violation', 'number') : null,
    build_seconds: notNegative(row, 'buildSeconds', 'seconds'),
    cpu_seconds: notNegative(row, 'cpuSeconds', 'seconds'),
    peak_memory_bytes: notNegative(row, 'peakMemoryBytes', 'number'),
    nodes: row.number('nodes'),
    host: row.text('host'),
    cpu_model: row.text('cpuModel'),
    solver_version: row.text('solverVersion'),
    hullsweep_version: row.text('hullsweepVersion'),
  };
}

/** What it gives for a faulty row is never saved. */
export function readRun(row: Row, settings: Settings, has: (column: ColumnName) => boolean): ImportedRun {
  const timeLimit = agreed(row, 'timeLimit', notNegative(row, 'timeLimit', 'seconds'), settings.timeLimit);
  if (!timeLimit) row.fault('timeLimit', 'the run has no time limit; give --time-limit');
  const modeText = row.text('mode') ?? 'solve';
  const mode =
    MODES.find((known) => known === modeText.toLowerCase()) ??
    row.fault('mode', unknownName('mode', modeText, MODES));
  const seed = row.number('seed') ?? 0;
  if (seed !== (seed | 0)) row.fault('seed', `${seed} is not a whole number of 32 bits`);
  return {
    line: row.line,
    instance: name(row, 'instance'),
    reformulation: has('reformulation') ? name(row, 'reformulation') : 'none',
    epsilon: notNegative(row, 'epsilon', 'number'),
    solver: has('solver') ? name(row, 'solver') : 'unknown',
    mode: mode ?? 'solve',
    seed,
    timeLimit: timeLimit ?? Infinity,
    result: readResult(row, settings, timeLimit ?? Infinity),
  };
}
