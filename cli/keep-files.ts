/** `solve --out`: the run's files take the place of an earlier run's, and of no others. */
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { OwnFolder, readExisting } from '../support/own-folder.js';
import { say } from './output.js';

/** The solver's file is not among these, since its name is known only after the run. */
const KNOWN_NAMES = ['options.json', 'solver.log', 'solution.json'];

/** `solve` is given an empty folder to write to. If its files cannot be put in `folder`, they stay there. */
export async function keepFiles(
  folder: string,
  inputs: readonly string[],
  solve: (draft: string) => Promise<void>,
): Promise<void> {
  const open = (): OwnFolder => new OwnFolder(folder, 'solve', { inputs });
  open().check(KNOWN_NAMES.map((path) => ({ path, content: '' })));
  const draft = mkdtempSync(join(tmpdir(), 'hullsweep-kept-'));
  const discard = (): void => rmSync(draft, { recursive: true, force: true });
  await solve(draft).catch((error: unknown) => {
    discard();
    throw error;
  });
  const files = readExisting(draft, readdirSync(draft)).map(([path, content]) => ({ path, content }));
  try {
    for (const file of open().replace(files))
      say(`note: ${file} belongs to an earlier run, and stays because it has been edited`);
  } catch (error) {
    say(`note: the run's files are in ${draft}`);
    throw error;
  }
  discard();
}
