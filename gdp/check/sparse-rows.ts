/** `lower <= Σ coefficients[k]·step[columns[k]] <= upper`, with coefficients of norm 1. */
export interface LinearRow {
  readonly columns: readonly number[];
  readonly coefficients: readonly number[];
  readonly lower: number;
  readonly upper: number;
  /** An excess up to this is rounding error. */
  readonly noise: number;
}

/** The multiplications that may still be spent. Counting them, not seconds, keeps the result reproducible. */
export interface Budget {
  left: number;
}

export function activityOf({ columns, coefficients }: LinearRow, step: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < columns.length; k++) sum += coefficients[k]! * step[columns[k]!]!;
  return sum;
}

export function squaredNorm(vector: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < vector.length; i++) sum += vector[i]! ** 2;
  return sum;
}

/** The cost of one product with these rows. */
export const sizeOf = (rows: readonly LinearRow[]): number =>
  rows.reduce((size, { columns }) => size + columns.length + 1, 0);
