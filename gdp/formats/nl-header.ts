/** The ten lines of text that start every `.nl` file. */
import { InputError } from '../../support/errors.js';
import type { Variable } from '../model.js';

/** How many numbers each line after the first must have. */
const MIN_COUNTS = [3, 2, 2, 3, 2, 2, 2, 2, 5];

export interface NlHeader {
  /** Where the segments start. */
  readonly length: number;
  readonly types: Variable['type'][];
  readonly rows: number;
  readonly objectives: number;
  /** The nonlinear rows come first. */
  readonly nonlinearRows: number;
  readonly definedVariables: number;
  /** The entries of all J and G segments. */
  readonly nonzeros: number;
  readonly littleEndian: boolean;
}

/** `fileLength` bounds every count, so that a header cannot ask for more memory than its file could fill. */
export function readNlHeader(text: string, fileLength: number, file: string): NlHeader {
  const fail = (line: number, cause: string): never => {
    throw new InputError({ file, line, cause });
  };
  if (!/^[gb]/.test(text)) fail(1, 'this is not a .nl file, which starts with "g" or "b"');
  const lines = text.split('\n', MIN_COUNTS.length + 1);
  const counts = MIN_COUNTS.map((minCount, i) => {
    const words = (lines[i + 1] ?? '').split('#')[0]!.trim().split(/\s+/);
    if (words.length < minCount || !words.every((word) => /^\d+$/.test(word))) {
      fail(i + 2, `expected at least ${minCount} whole numbers in this line of the header`);
    }
    return words.map(Number);
  });
  const [variables = 0, rows = 0, objectives = 0] = counts[0]!;
  if (2 * (variables + rows + objectives) > fileLength) fail(2, 'the file is too short for these counts');

  const [inRows = 0, inObjectives = 0, inBoth = 0] = counts[3]!;
  const [binary = 0, integer = 0, integerInBoth = 0, integerInRows = 0, integerInObjectives = 0] = counts[5]!;
  // Each group of variables has its discrete ones last.
  const groups = [
    [inBoth, integerInBoth, 'integer'],
    [inRows, integerInRows, 'integer'],
    [Math.max(inRows, inObjectives), integerInObjectives, 'integer'],
    [variables - integer, binary, 'binary'],
    [variables, integer, 'integer'],
  ] as const;
  const types = Array<Variable['type']>(variables).fill('continuous');
  groups.forEach(([end, count, type], i) => {
    if (end - count < (groups[i - 1]?.[0] ?? 0))
      fail(7, 'the counts of variables in the header do not add up');
    types.fill(type, end - count, end);
  });
  return {
    length: lines.join('\n').length + 1,
    types,
    rows,
    objectives,
    nonlinearRows: counts[1]![0]!,
    definedVariables: counts[8]!.reduce((total, count) => total + count),
    nonzeros: counts[6]![0]! + counts[6]![1]!,
    littleEndian: counts[4]![2] !== 2,
  };
}
