import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it, vi } from 'vitest';
import { solveOnce } from '../../run/solve-once.js';
import { closeSolvers } from '../../solvers/solve.js';
import { reformulationId } from '../../user-code/spec.js';
import { makeProject } from '../support/cli.js';

// Without this, a build has at least 30 s.
vi.mock('../../user-code/spec.js', async (original) => ({
  ...(await original()),
  buildLimitSeconds: ({ limits }) => limits.seconds,
}));
afterAll(closeSolvers);

const project = makeProject({
  'copy.mjs': `import { appendFileSync, copyFileSync } from 'node:fs';
const [model, out, journal, mebibytes, milliseconds] = process.argv.slice(2);
appendFileSync(journal, '.');
const held = Buffer.alloc(mebibytes * 2 ** 20, 1);
setTimeout(() => held && copyFileSync(model, out), Number(milliseconds));
`,
});
const MODEL = 'format: gdp/1\nvariables: { x: {lower: 0, upper: 7} }\nmaximize: x\n';
const ANSWER = ['sh', '-c', `echo '{"status": "optimal", "values": {"x": 7}}' > "$0"`, '{result}'];
const MIB = 2 ** 20;

/** Gives a function that runs under some limits, with one store, and tells the status and the builds so far. */
function runner(mebibytes: number, milliseconds: number) {
  const journal = join(project.folder, `journal-${mebibytes}`);
  const words = ['{model}', '{out}', journal, `${mebibytes}`, `${milliseconds}`];
  const command = [process.execPath, join(project.folder, 'copy.mjs'), ...words];
  const spec = { kind: 'command', command, format: 'json', files: {}, options: {}, buildSeconds: null };
  const stored = new Map();
  const builds = {
    recall: async (id) => stored.get(id),
    remember: async (id, _instance, build) => stored.get(id) ?? stored.set(id, build).get(id),
  };
  return async (seconds: number, memoryBytes: number | null, isMemoryShare = false) => {
    const { measurement } = await solveOnce(
      { fileName: 'model.yaml', bytes: Buffer.from(MODEL) },
      {
        reformulation: reformulationId(spec),
        userReformulation: spec,
        builds,
        spec: { solver: 'command', command: ANSWER, options: {} },
        limits: { seconds, memoryBytes, isMemoryShare },
      },
    );
    return [measurement.status, readFileSync(journal, 'utf8').length];
  };
}

it('a build counts only under a memory limit that it fits in', async () => {
  const run = runner(300, 300);
  expect(await run(60, 200 * MIB)).toEqual(['memory', 1]);
  expect(await run(60, 200 * MIB)).toEqual(['memory', 1]);
  expect(await run(60, null)).toEqual(['optimal', 2]);
  expect(await run(60, 1000 * MIB)).toEqual(['optimal', 2]);
  expect(await run(60, 250 * MIB)).toEqual(['memory', 3]);
  // A slot's share is no limit of the run's.
  expect(await run(60, 250 * MIB, true)).toEqual(['optimal', 3]);
});

it('a build counts only under a time limit that it fits in', async () => {
  const run = runner(0, 2000);
  expect((await run(1, null))[0]).toBe('error');
  const [status, builds] = await run(60, null);
  expect(status).toBe('optimal');
  expect(await run(50, null)).toEqual(['optimal', builds]);
  expect((await run(1.5, null))[0]).toBe('error');
});
