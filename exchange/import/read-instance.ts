import type { Sense } from '../../gdp/model.js';
import type { KnownValues } from '../../gdp/solu.js';
import { KEYED_PREFIXES } from '../export/format-results.js';
import { looksMaximized } from './consistency.js';
import type { RunRow } from './read-file.js';
import { type ImportedRun, readRun, readSense } from './read-run.js';
import type { Row } from './row-reader.js';
import type { Settings } from './settings.js';
import { numberOrText, whereIs } from './table.js';

export interface ImportedInstance {
  readonly name: string;
  readonly sense: Sense;
  readonly family: string | null;
  readonly parameters: Readonly<Record<string, number | string>>;
  readonly known: KnownValues;
}

/** What an instance's rows say of one thing. They may leave it out, but may not differ. */
function sharedValue<T>(
  rows: readonly Row[],
  column: string,
  read: (row: Row) => T | null | undefined,
): T | undefined {
  let first: { value: T; row: Row } | undefined;
  for (const row of rows) {
    const value = read(row);
    if (value === null || value === undefined) continue;
    first ??= { value, row };
    if (value !== first.value)
      row.fault(
        column,
        `${String(value)} here, but ${String(first.value)} for the same instance in ${whereIs(first.row, row)}`,
      );
  }
  return first?.value;
}

/** The best of the rows' references: files that were written at different times may know different ones. */
function bestReference(rows: readonly Row[], sense: Sense): number | undefined {
  const references = [...new Set(rows.map(({ file }) => file))].flatMap((file) => {
    const own = rows.filter((row) => row.file === file);
    return sharedValue(own, 'reference', (row) => row.number('reference')) ?? [];
  });
  return references.length === 0 ? undefined : (sense === 'maximize' ? Math.max : Math.min)(...references);
}

/** One instance, from all of its rows, with the run of each row. */
export function readInstance(
  name: string,
  rows: readonly RunRow[],
  settings: Settings,
): { instance: ImportedInstance; runs: ImportedRun[] } {
  const statedSense = sharedValue(rows, 'sense', (row) => readSense(row, settings));
  const runs = rows.map((row) => readRun(row, name, statedSense, settings));
  // A number that the table calls a lower bound is a wrong bound if it lies above the objective, and no sign of the sense.
  const telling = runs.filter(
    (_, index) => rows[index]?.heading('bound') ?? rows[index]?.heading('upperBound'),
  );
  if (!statedSense && looksMaximized(telling)) {
    rows[0]?.fault(
      'bound',
      `the bounds of ${name} lie above its objectives; give --sense maximize or --sense minimize, or a sense column`,
    );
  }
  const prefix = KEYED_PREFIXES.parameters;
  const parameters = [...new Set(rows.flatMap((row) => row.keys(prefix)))].flatMap((key) => {
    const text = sharedValue(rows, prefix + key, (row) => row.text(prefix + key));
    return text === undefined ? [] : [[key, numberOrText(text)] as const];
  });
  const sense = statedSense ?? 'minimize';
  const instance = {
    name,
    sense,
    family: sharedValue(rows, 'family', (row) => row.text('family')) ?? null,
    parameters: Object.fromEntries(parameters),
    known: { best: bestReference(rows, sense) },
  };
  return { instance, runs };
}
