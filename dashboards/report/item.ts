import { type Cell, csvText } from '../../exchange/export/csv.js';
import type { ArmName } from '../../results/arms.js';
import type { Figure } from '../charts/figure.js';
import type { Table } from '../charts/table.js';

/** One figure or table of a report, or one of each, with the numbers behind it. */
export interface Item {
  readonly stem: string;
  readonly title: string;
  /** What it shows, in sentences. */
  readonly findings?: readonly string[];
  readonly figure?: Figure;
  /** Each panel gets a file even if it is the only one. */
  readonly namesPanels?: boolean;
  readonly table?: Table;
  /** The table is too wide for a printed page. */
  readonly htmlOnly?: boolean;
  /** Unrounded and unthinned. */
  readonly csv?: () => string;
}

export function csvOf(records: readonly Readonly<Record<string, Cell>>[]): string {
  const header = Object.keys(records[0] ?? {});
  return csvText(
    header,
    records.map((record) => header.map((key) => record[key] ?? null)),
  );
}

/** An arm's columns in a CSV file, which hold names and never labels. */
export const armColumns = ({ solver, reformulation, epsilon }: ArmName): Record<string, Cell> => ({
  solver,
  reformulation,
  epsilon,
});
