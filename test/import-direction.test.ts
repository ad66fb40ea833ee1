import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { expect, it } from 'vitest';

const eslint = new ESLint({ overrideConfig: tseslint.configs.disableTypeChecked });

it.each([
  ['store/x.ts', "export { say } from '../cli/output.js';", 1],
  ['gdp/formats/x.ts', "await import('../../sweep/units.js');", 1],
  ['gdp/x.ts', "export { spawn } from 'node:child_process';", 1],
  ['workflows/x.ts', "export { chunkShape } from '../activities/chunk-shape.js';", 1],
  ['workflows/x.ts', "export type { OpenChunk } from '../activities/next-chunk.js';", 0],
  ['results/x.ts', "export { rankArms } from '../analysis/ranking/ranking.js';", 1],
  ['analysis/x.ts', "export type { Database } from '../store/database.js';", 1],
  ['analysis/race/x.ts', "export { readSweep } from '../../results/read-sweep.js';", 1],
  ['analysis/x.ts', "export { writeFile } from 'node:fs';", 1],
  ['analysis/x.ts', 'export const note = `${2} runs`;', 1],
  ['analysis/race/x.ts', "export { isSolved } from '../../results/arms.js';", 0],
  ['cli/x.ts', "export { migrate } from '../store/migrate.js';", 0],
])('in %s, %s breaks %i rule', async (filePath, code, broken) => {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(
    Array(broken).fill(expect.stringContaining('no-restricted')),
  );
});
