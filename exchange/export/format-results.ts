import type { ResultRow } from '../../store/result-rows.js';
import { type Cell, csvText } from './csv.js';
import { traceText } from './trace.js';

export const RESULT_FORMATS = ['csv', 'json', 'trace'] as const;
export type ResultFormat = (typeof RESULT_FORMATS)[number];

/** Each key of these fields of a row has a column, whose heading is the prefix and the key. */
export const KEYED_PREFIXES = { parameters: 'parameter.', options: 'option.', metrics: 'metric.' } as const;

const CSV_FIELDS = [
  'instance',
  'reformulation',
  'epsilon',
  'solver',
  'mode',
  'seed',
  'status',
  'verdict',
  'objective',
  'bound',
  'seconds',
  'buildSeconds',
  'cpuSeconds',
  'peakMemoryBytes',
  'violation',
  'nodes',
  'reference',
  'flags',
  'reason',
  'checkNote',
  'sense',
  'timeLimit',
  'run',
  'repetition',
  'superseded',
  'host',
  'cpuModel',
  'solverVersion',
  'hullsweepVersion',
  'finishedAt',
  'family',
] as const;

/** These come last, so that the columns that were released before them keep their places. */
const LAST_FIELDS = ['measuredTimeLimit', 'measuredMemoryLimit'] as const;

type Column = readonly [heading: string, cellOf: (row: ResultRow) => Cell];

function fieldColumn(
  field: (typeof CSV_FIELDS | typeof LAST_FIELDS)[number] | 'evidence' | 'checked',
): Column {
  if (field === 'flags') return [field, ({ flags }) => flags.join(' ')];
  if (field === 'finishedAt') return [field, ({ finishedAt }) => finishedAt?.toISOString() ?? null];
  return [field, (row) => row[field]];
}

/** A column for each key that any row has. An option that is a list or a mapping is written as JSON. */
function keyedColumns(rows: readonly ResultRow[], field: keyof typeof KEYED_PREFIXES): Column[] {
  const keys = new Set<string>();
  for (const row of rows) for (const key of Object.keys(row[field])) keys.add(key);
  return [...keys].sort().map((key) => [
    KEYED_PREFIXES[field] + key,
    (row) => {
      const value = Object.hasOwn(row[field], key) ? (row[field][key] ?? null) : null;
      return typeof value === 'object' ? value && JSON.stringify(value) : value;
    },
  ]);
}

/** Columns are only ever added at the end, so that a program may read the earlier ones by position. */
function resultsCsv(rows: readonly ResultRow[]): string {
  const columns = [
    ...CSV_FIELDS.map(fieldColumn),
    ...keyedColumns(rows, 'parameters'),
    fieldColumn('checked'),
    fieldColumn('evidence'),
    ...keyedColumns(rows, 'options'),
    ...keyedColumns(rows, 'metrics'),
    ...LAST_FIELDS.map(fieldColumn),
  ];
  return csvText(
    columns.map(([heading]) => heading),
    rows.map((row) => columns.map(([, cellOf]) => cellOf(row))),
  );
}

/** The text of a file, ending with a line break. */
export function formatResults(rows: readonly ResultRow[], format: ResultFormat): string {
  if (format === 'json') return `${JSON.stringify(rows, null, 2)}\n`;
  return format === 'csv' ? resultsCsv(rows) : traceText(rows);
}
