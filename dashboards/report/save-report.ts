import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { writeEntries } from '../../exchange/archive/entries.js';
import { bytesOf, type OutputFile } from '../../support/own-files.js';
import { OwnFolder } from '../../support/own-folder.js';
import { findReleasedReport } from './released-report.js';

function unusedCopyName(folder: string): string {
  for (let number = 1; ; number++) {
    const file = join(folder, `.hullsweep-earlier-report-${number}.tar.gz`);
    if (!existsSync(file)) return file;
  }
}

/** Puts a report in the place of the earlier one, and gives what the user should be told of the folder. */
export async function saveReport(folder: string, files: readonly OutputFile[]): Promise<string[]> {
  const own = new OwnFolder(folder, 'report', { findUnlisted: () => findReleasedReport(folder) });
  own.check(files);
  const notes: string[] = [];
  // Without checksums an edited number or caption cannot be seen, so a copy is kept of what is replaced.
  const written = new Map(files.map(({ path, content }) => [path, bytesOf(content)]));
  const replaced = [...own.unlisted].filter(([path, content]) => !written.get(path)?.equals(content));
  if (replaced.length > 0) {
    const copy = unusedCopyName(folder);
    await writeEntries(copy, Readable.from(replaced.map(([path, content]) => ({ path, content }))));
    notes.push(`the earlier report had no checksums to show your edits, so a copy of it is in ${copy}`);
  }
  for (const file of own.replace(files))
    notes.push(`${file} belongs to an earlier report, and stays because it has been edited`);
  return notes;
}
