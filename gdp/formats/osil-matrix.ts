/** The sparse matrix of an OSiL file's `<linearConstraintCoefficients>`. */
import type { Term } from '../model.js';
import type { OsilElement } from './osil-expressions.js';

/** `<el mult="n">` stands for n numbers, so a short file could otherwise ask for any amount of memory. */
const MAX_COEFFICIENTS = 10_000_000;

export class OsilMatrix {
  private isComplete = false;
  private readonly arrays = new Map<string, number[]>(
    ['start', 'rowIdx', 'colIdx', 'value'].map((name) => [name, []]),
  );

  /** `<el mult="3" incr="2">5</el>` is 5, 7, 9. */
  addElement(element: OsilElement, arrayName: string): void {
    const array = this.arrays.get(arrayName) ?? element.fail(`it is not expected in <${arrayName}>`);
    const [first, count, step] = [
      element.finite(null),
      element.whole('mult', 1, Infinity, 1),
      element.finite('incr', 0),
    ];
    if (array.length + count > MAX_COEFFICIENTS)
      element.fail(`the matrix is past the limit of ${MAX_COEFFICIENTS} coefficients`);
    for (let i = 0; i < count; i++) array.push(first + i * step);
  }

  /** `start` divides the entries into columns when they have row indices, and into rows when they have column indices. */
  addTo(rows: readonly { terms: Term[] }[], variableCount: number, whole: OsilElement): void {
    const [start, rowIndices, columnIndices, values] = [...this.arrays.values()] as [
      number[],
      number[],
      number[],
      number[],
    ];
    if (this.isComplete) whole.fail('a file may have only one matrix');
    this.isComplete = true;
    const byColumn = rowIndices.length > 0;
    const indices = byColumn ? rowIndices : columnIndices;
    const count = whole.whole('numberOfValues', 0, Infinity, values.length);
    if (
      values.length !== count ||
      rowIndices.length + columnIndices.length !== count ||
      indices.length !== count
    )
      whole.fail(
        `expected ${count} values and as many indices, found ${values.length} and ${rowIndices.length + columnIndices.length}`,
      );
    if (count === 0) return;
    const groups = byColumn ? variableCount : rows.length;
    const ascends = start.every((at, i) => Number.isInteger(at) && at >= (start[i - 1] ?? 0));
    if (start.length !== groups + 1 || start[0] !== 0 || start.at(-1) !== count || !ascends)
      whole.fail(`<start> must hold ${groups + 1} whole numbers that ascend from 0 to ${count}`);
    const alone: [number][] = [];
    for (let group = 0; group < groups; group++) {
      for (let at = start[group]!; at < start[group + 1]!; at++) {
        const [row, column] = byColumn ? [indices[at]!, group] : [group, indices[at]!];
        if (!rows[row] || !Number.isInteger(column) || column < 0 || column >= variableCount)
          whole.fail(`the index ${indices[at]} is out of range`);
        if (!Number.isFinite(values[at])) whole.fail('a coefficient must be finite');
        rows[row].terms.push({ coefficient: values[at]!, variables: (alone[column] ??= [column]) });
      }
    }
  }
}
