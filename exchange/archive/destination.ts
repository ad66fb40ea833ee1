/** What an export may replace: an earlier archive, unless that holds a file which the store has since lost. */
import { existsSync, statSync } from 'node:fs';
import { InputError } from '../../support/errors.js';
import { sha256 } from '../../support/hash.js';
import { readEntries } from './entries.js';
import { FORMAT_FAMILY, SWEEP_PATH } from './format.js';

async function beginsAsArchive(file: string): Promise<boolean> {
  try {
    for await (const { path, content } of readEntries(file))
      return path === SWEEP_PATH && content.includes(`"format":"${FORMAT_FAMILY}`);
  } catch {
    // It is not a gzipped tar file.
  }
  return false;
}

export async function checkDestination(file: string): Promise<void> {
  const found = existsSync(file) ? statSync(file) : undefined;
  if (/(^|\/)$/.test(file) || found?.isFile() === false)
    throw new InputError({ place: '--out', cause: 'name a plain file, such as sweep.tar.gz' });
  if (found?.size && !(await beginsAsArchive(file)))
    throw new InputError({
      file,
      cause:
        'this is not an archive, and export replaces nothing else; give another --out, such as sweep.tar.gz',
    });
}

/** How often an archive holds each of these contents. Many runs have files with the same content. */
async function countCopies(file: string, hashes: ReadonlySet<string>): Promise<Map<string, number>> {
  const copies = new Map<string, number>();
  try {
    for await (const { content } of readEntries(file)) {
      const hash = sha256(content);
      if (hashes.has(hash)) copies.set(hash, (copies.get(hash) ?? 0) + 1);
    }
  } catch {
    // There is no earlier archive, or the rest of it is damaged too.
  }
  return copies;
}

/** `lost` has the checksums of the files that the new archive, `draft`, lacks. */
export async function checkNothingDropped(
  file: string,
  draft: string,
  lost: ReadonlySet<string>,
): Promise<void> {
  const before = lost.size > 0 ? await countCopies(file, lost) : new Map<string, number>();
  if (before.size === 0) return;
  const after = await countCopies(draft, lost);
  if ([...before].some(([hash, copies]) => copies > (after.get(hash) ?? 0)))
    throw new InputError({
      file,
      cause:
        'this archive holds files that the store has since lost, so it is not replaced; give another --out',
    });
}
