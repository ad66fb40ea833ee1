import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { readInstance } from '../gdp/instance.js';
import type { Model } from '../gdp/model.js';
import { buildSolverFile } from '../gdp/solver-file.js';
import { findPython } from '../support/tools/python-packages.js';
import { packageFile } from '../support/package-files.js';
import { alternate, atLeast, atMost, digits, median, type Figure } from './support/figure.js';
import { PRINT_PEAK, printedPeakMebibytes } from './support/memory.js';
import { coefficientsOf, convexModelText } from './support/models.js';
import { PYOMO_SCRIPT, pyomoEnvironment } from './support/peers.js';
import { inWorkspace, MAIN, type Workspace } from './support/workspace.js';

const METHODS = ['bigm', 'hull', 'cehr'];
const SHAPE = { dimensions: 7, disjunctions: 4, disjuncts: 14, constraints: 10, seed: 1 };
const PUBLISHED = packageFile('../shared/reference/instances/convex-n7-k4-d14.json');
const [SMALL, TENFOLD] = ['model.json', 'tenfold.json'];

/** The mean of some builds. Each parses anew, outside the clock, so that nothing cached on a model is reused. */
function warmSeconds(space: Workspace, file: string, reformulation: string, builds: number): number {
  const bytes = readFileSync(join(space.folder, file));
  let total = 0;
  for (let build = 0; build < builds; build++) {
    const instance = readInstance(bytes, file);
    const began = performance.now();
    const { files } = buildSolverFile(instance, {
      reformulation,
      epsilon: 1e-4,
      relax: false,
      formats: ['nl'],
    });
    writeFileSync(join(space.folder, 'ours.nl'), files[0]?.content ?? '');
    total += (performance.now() - began) / 1000;
  }
  return total / builds;
}

type Pyomo = (method: string, ...flags: string[]) => Promise<{ stdout: string; durationMs: number }>;

async function commandFigures(space: Workspace, pyomo: Pyomo, method: string): Promise<Figure[]> {
  const reformulate = (file: string, nodeFlags: readonly string[] = []) =>
    execa(
      process.execPath,
      [...nodeFlags, MAIN, 'reformulate', file, '--method', method, '--out', 'ours.nl'],
      space.options,
    );
  const [ours = NaN, theirs = NaN] = await alternate(21, [
    async () => (await reformulate(SMALL)).durationMs,
    async () => (await pyomo(method)).durationMs,
  ]);
  const before = printedPeakMebibytes((await reformulate(SMALL, PRINT_PEAK)).stderr);
  const after = printedPeakMebibytes((await reformulate(TENFOLD, PRINT_PEAK)).stderr);
  const [times, sizes] = [
    `${digits(ours)} and ${digits(theirs)} ms`,
    `${digits(after)} and ${digits(before)} MiB`,
  ];
  return [
    atLeast(`${method}: whole command, against Pyomo`, theirs / ours, 3, '×', times),
    atMost(`${method}: memory at ten times the rows`, after / before, 12, '×', sizes),
  ];
}

async function warmFigures(space: Workspace, pyomo: Pyomo, method: string): Promise<Figure[]> {
  const warm = (file: string, builds: number) => () =>
    Promise.resolve(warmSeconds(space, file, method, builds));
  await warm(SMALL, 10)();
  const [ours = NaN, theirs = NaN] = await alternate(5, [
    warm(SMALL, 10),
    async () => median((JSON.parse((await pyomo(method, '--warm', '3')).stdout) as number[]).slice(1)),
  ]);
  // Ten small builds against one large, so that each side pays for as much garbage.
  const [once = NaN, tenTimes = NaN] = await alternate(15, [warm(SMALL, 10), warm(TENFOLD, 1)]);
  const times = `${digits(ours * 1000)} and ${digits(theirs * 1000)} ms`;
  return [
    atLeast(`${method}: warm, against Pyomo`, theirs / ours, 20, '×', times),
    atMost(`${method}: time at ten times the rows`, tenTimes / once, 12, '×'),
  ];
}

export function run(): Promise<Figure[]> {
  return inWorkspace(async (space) => {
    if (!existsSync(PUBLISHED))
      console.error('The published convex-n7-k4-d14 is absent; using a generated instance of its shape.');
    const text = existsSync(PUBLISHED) ? readFileSync(PUBLISHED, 'utf8') : convexModelText(SHAPE);
    space.write(SMALL, text);
    space.write(TENFOLD, convexModelText({ ...SHAPE, disjunctions: 40 }));
    const data = space.write(
      'data.json',
      coefficientsOf(readInstance(Buffer.from(text), SMALL).model as Model),
    );
    const options = { cwd: space.folder, env: await pyomoEnvironment() };
    const pyomo: Pyomo = (method, ...flags) =>
      execa(findPython(), [PYOMO_SCRIPT, data, method, 'theirs.nl', ...flags], options);
    const figures: Figure[] = [];
    for (const measure of [commandFigures, warmFigures])
      for (const method of METHODS) figures.push(...(await measure(space, pyomo, method)));
    return figures;
  });
}
