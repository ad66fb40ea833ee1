import { type ResultRow, ROW_FIELDS } from '../../results/fields.js';
import { type Cell, csvText } from './csv.js';
import { traceText } from './trace.js';

export const RESULT_FORMATS = ['csv', 'json', 'trace'] as const;
export type ResultFormat = (typeof RESULT_FORMATS)[number];

/** Each key of these fields of a row has a column, whose heading is the prefix and the key. */
export const KEYED_PREFIXES = { parameters: 'parameter.', options: 'option.', metrics: 'metric.' } as const;

type FieldName = keyof ResultRow;

/** CSV was released with some fields in other places than JSON. Each list follows the field that is its key. */
const MOVED_AFTER: Partial<Record<FieldName, FieldName[]>> = {
  flags: ['reason', 'checkNote'],
  finishedAt: ['family', 'parameters', 'checked', 'evidence'],
};

const CSV_FIELDS = ROW_FIELDS.filter(
  ({ name, csv }) => csv !== false && !Object.values(MOVED_AFTER).flat().includes(name),
).flatMap(({ name }) => [name, ...(MOVED_AFTER[name] ?? [])]);

type Column = readonly [heading: string, read: (row: ResultRow) => Cell];

/** A list or a mapping is written as JSON. */
function cellOf(value: Cell | object): Cell {
  if (value instanceof Date) return value.toISOString();
  return typeof value === 'object' ? value && JSON.stringify(value) : value;
}

/** A column for each key that any row has. */
function keyedColumns(rows: readonly ResultRow[], field: keyof typeof KEYED_PREFIXES): Column[] {
  const keys = new Set<string>();
  for (const row of rows) for (const key of Object.keys(row[field])) keys.add(key);
  return [...keys]
    .sort()
    .map((key) => [
      KEYED_PREFIXES[field] + key,
      (row) => (Object.hasOwn(row[field], key) ? cellOf(row[field][key] ?? null) : null),
    ]);
}

function resultsCsv(rows: readonly ResultRow[]): string {
  const columns = CSV_FIELDS.flatMap((field): Column[] => {
    if (field in KEYED_PREFIXES) return keyedColumns(rows, field as keyof typeof KEYED_PREFIXES);
    return [[field, (row) => (field === 'flags' ? row.flags.join(' ') : cellOf(row[field]))]];
  });
  return csvText(
    columns.map(([heading]) => heading),
    rows.map((row) => columns.map(([, read]) => read(row))),
  );
}

/** The text of a file, ending with a line break. */
export function formatResults(rows: readonly ResultRow[], format: ResultFormat): string {
  if (format === 'json') return `${JSON.stringify(rows, null, 2)}\n`;
  return format === 'csv' ? resultsCsv(rows) : traceText(rows);
}
