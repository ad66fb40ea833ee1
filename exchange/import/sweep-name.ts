import type { Database } from '../../store/database.js';
import { lockPlans } from '../../store/write-plan.js';
import { label } from '../../sweep/fields.js';
import { InputError } from '../../support/errors.js';
import { sha256 } from '../../support/hash.js';

export function readSweepName(text: string): string {
  const { data: name, error } = label.safeParse(text.normalize('NFC'));
  if (error) throw new InputError(error.issues.map(({ message }) => ({ place: '--name', cause: message })));
  return name;
}

/** Waits for any submission, keeps further ones out until the transaction ends, and refuses a name in use. */
export async function reserveName(query: Database['query'], name: string): Promise<void> {
  await lockPlans(query);
  const taken = await query('SELECT FROM sweeps WHERE name = $1', [name]);
  if (taken.length === 0) return;
  throw new InputError({
    cause: `there is already a sweep named ${JSON.stringify(name)}; give another --name, or remove that sweep`,
  });
}

/**
 * Without its model, nothing shows that an instance is the same as another of that name. So each sweep gets
 * ids of its own, and its unchecked claims judge no other sweep.
 */
export const importedId = (sweepName: string, key: string): string =>
  sha256(JSON.stringify(['imported', sweepName, key]));
