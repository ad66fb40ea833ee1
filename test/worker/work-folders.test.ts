import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { WorkFolders } from '../../worker/work-folders.js';
import { makeProject } from '../support/cli.js';

it('gives each run an empty folder of its own, whatever the run before did to it', () => {
  const folders = new WorkFolders(join(makeProject().folder, 'scratch'));
  const [first, second] = [folders.take(), folders.take()];
  expect(first).not.toBe(second);
  mkdirSync(join(first, '.nested'));
  writeFileSync(join(first, '.nested/left'), '');
  writeFileSync(join(first, 'result.json'), '{"status": "optimal"}');
  rmSync(second, { recursive: true });
  folders.giveBack(first);
  folders.giveBack(second);
  expect([readdirSync(folders.take()), readdirSync(folders.take())]).toEqual([[], []]);
});
