import { label } from '../../sweep/fields.js';
import { InputError } from '../../support/errors.js';
import { sha256 } from '../../support/hash.js';

export function readSweepName(text: string): string {
  const { data: name, error } = label.safeParse(text.normalize('NFC'));
  if (error) throw new InputError(error.issues.map(({ message }) => ({ place: '--name', cause: message })));
  return name;
}

/**
 * Without its model, nothing shows that an instance is the same as another of that name. So each sweep gets
 * ids of its own, and its unchecked claims judge no other sweep.
 */
export const importedId = (sweepName: string, key: string): string =>
  sha256(JSON.stringify(['imported', sweepName, key]));
