import type { Arm } from '../../results/arms.js';
import { valuesByKey } from './filter.js';

/** The options that take more than one value among the arms that have them, with those values in order. */
export const varyingOptions = (arms: readonly Arm[]): Map<string, string[]> =>
  new Map(valuesByKey(arms.map(({ options }) => options)).filter(([, values]) => values.length > 1));

/** Each key without its section, such as `maxrounds` for `presolving/maxrounds`, unless another ends the same. */
export function shortOptionNames(keys: readonly string[]): Map<string, string> {
  const endings = keys.map((key) => key.slice(key.lastIndexOf('/') + 1));
  const isUnique = (ending: string): boolean => endings.indexOf(ending) === endings.lastIndexOf(ending);
  return new Map(
    keys.map((key, index) => [key, endings[index] && isUnique(endings[index]) ? endings[index] : key]),
  );
}
