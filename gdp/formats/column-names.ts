/** Reads the `.col` file that AMPL and Pyomo write beside a `.nl` file: one name a line, in the columns' order. */
import { InputError } from '../../support/errors.js';
import { decodeText } from '../../support/text-file.js';
import type { Variable } from '../model.js';
import { quote } from './reading.js';

/** Lines past the last column name AMPL's defined variables, and are ignored. */
export function namedByColumnFile(
  variables: readonly Variable[],
  bytes: Uint8Array,
  file: string,
): Variable[] {
  const names = decodeText(bytes, file).trimEnd().split('\n', variables.length);
  if (names.length < variables.length) {
    const cause = `it names ${names.length} variables, and the .nl file beside it has ${variables.length}`;
    throw new InputError({ file, line: names.length, cause });
  }
  const seen = new Set<string>();
  return variables.map((variable, i) => {
    const name = names[i]!.trim();
    if (name === '' || seen.has(name)) {
      const cause = name ? `a second variable is named ${quote(name)}` : 'expected the name of a variable';
      throw new InputError({ file, line: i + 1, cause });
    }
    seen.add(name);
    return { ...variable, name };
  });
}
