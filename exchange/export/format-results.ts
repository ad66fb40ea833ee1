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

function cellOf(row: ResultRow, field: (typeof CSV_FIELDS)[number]): Cell {
  if (field === 'flags') return row.flags.join(' ');
  return field === 'finishedAt' ? (row.finishedAt?.toISOString() ?? null) : row[field];
}

function resultsCsv(rows: readonly ResultRow[]): string {
  const parameters = [...new Set(rows.flatMap((row) => Object.keys(row.parameters)))].sort();
  return csvText(
    [...CSV_FIELDS, ...parameters.map((name) => KEYED_PREFIXES.parameters + name)],
    rows.map((row) => {
      const values = new Map(Object.entries(row.parameters));
      return [
        ...CSV_FIELDS.map((field) => cellOf(row, field)),
        ...parameters.map((name) => values.get(name) ?? null),
      ];
    }),
  );
}

/** The text of a file, ending with a line break. */
export function formatResults(rows: readonly ResultRow[], format: ResultFormat): string {
  if (format === 'json') return `${JSON.stringify(rows, null, 2)}\n`;
  return format === 'csv' ? resultsCsv(rows) : traceText(rows);
}
