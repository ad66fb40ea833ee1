/** A pivot below this share of its column's own size is rounding error. */
const DEPENDENT = 1e-9;

export interface GramInverse {
  /** A generalized inverse, with zeros for the columns that depend on earlier ones. */
  readonly inverse: readonly Float64Array[];
  /** False for each coefficient that the data cannot separate from others. */
  readonly estimable: readonly boolean[];
}

/** Inverts XᵀX with the sweep operator, which also shows which columns of X depend on each other. */
export function invertGram(gram: readonly Float64Array[]): GramInverse {
  const rows = gram.map((row) => row.slice());
  const swept = gram.map(() => false);
  for (const [k, pivotRow] of rows.entries()) {
    const pivot = pivotRow[k]!;
    if (!(pivot > DEPENDENT * Math.max(gram[k]![k]!, 1))) continue;
    swept[k] = true;
    for (let j = 0; j < rows.length; j++) pivotRow[j]! /= pivot;
    for (const row of rows) {
      if (row === pivotRow) continue;
      const factor = row[k]!;
      for (let j = 0; j < rows.length; j++) row[j]! -= factor * pivotRow[j]!;
      row[k] = -factor / pivot;
    }
    pivotRow[k] = 1 / pivot;
  }
  // An unswept column now holds its coefficients as a sum of the swept ones.
  const estimable = rows.map(
    (row, k) => swept[k]! && row.every((value, j) => swept[j] || Math.abs(value) < 1e-6),
  );
  return {
    inverse: rows.map((row, k) => row.map((value, j) => (swept[k] && swept[j] ? value : 0))),
    estimable,
  };
}

export function multiply(matrix: readonly Float64Array[], vector: Float64Array): Float64Array {
  return Float64Array.from(matrix, (row) => {
    let sum = 0;
    for (let index = 0; index < row.length; index++) sum += row[index]! * vector[index]!;
    return sum;
  });
}
