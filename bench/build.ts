import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { readInstance } from '../gdp/instance.js';
import type { Model } from '../gdp/model.js';
import { buildSolverFile } from '../gdp/solver-file.js';
import { findPython } from '../solvers/python-packages.js';
import { packageFile } from '../support/package-files.js';
import { alternate, atLeast, atMost, digits, median, type Figure } from './support/figure.js';
import { PRINT_PEAK, printedPeakMebibytes } from './support/memory.js';
import { coefficientsOf, convexModelText } from './support/models.js';
import { PYOMO_SCRIPT, pyomoEnvironment } from './support/peers.js';
import { inWorkspace, MAIN, type Workspace } from './support/workspace.js';

const METHODS = ['bigm', 'hull', 'cehr'];
const SHAPE = { dimensions: 7, disjunctions: 4, disjuncts: 14, constraints: 10, seed: 1 };
const PUBLISHED = packageFile('../shared/reference/instances/convex-n7-k4-d14.json');

/** The mean of some builds. Each parses anew, outside the clock, so that nothing cached on a model is reused. */
function warmSeconds(space: Workspace, text: string, reformulation: string, builds: number): number {
  let total = 0;
  for (let build = 0; build < builds; build++) {
    const instance = readInstance(Buffer.from(text), 'model.json');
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

export function run(): Promise<Figure[]> {
  return inWorkspace(async (space) => {
    if (!existsSync(PUBLISHED))
      console.error('The published convex-n7-k4-d14 is absent; using a generated instance of its shape.');
    const text = existsSync(PUBLISHED) ? readFileSync(PUBLISHED, 'utf8') : convexModelText(SHAPE);
    const tenfold = convexModelText({ ...SHAPE, disjunctions: 40 });
    const [small, large] = [space.write('model.json', text), space.write('tenfold.json', tenfold)];
    const data = space.write(
      'data.json',
      coefficientsOf(readInstance(Buffer.from(text), small).model as Model),
    );
    const env = await pyomoEnvironment();
    const figures: Figure[] = [];
    for (const method of METHODS) {
      const pyomo = (...rest: string[]) =>
        execa(findPython(), [PYOMO_SCRIPT, data, method, 'theirs.nl', ...rest], { cwd: space.folder, env });
      const reformulate = (file: string) =>
        execa(
          process.execPath,
          [...PRINT_PEAK, MAIN, 'reformulate', file, '--method', method, '--out', 'ours.nl'],
          space.options,
        );
      const warm = (model: string, builds: number) => () =>
        Promise.resolve(warmSeconds(space, model, method, builds));
      await warm(text, 10)();
      const [ours = NaN, theirs = NaN] = await alternate(3, [
        warm(text, 10),
        async () => median((JSON.parse((await pyomo('--warm', '3')).stdout) as number[]).slice(1)),
      ]);
      // Ten small builds against one large, so that each side pays for as much garbage.
      const [once = NaN, tenTimes = NaN] = await alternate(9, [warm(text, 10), warm(tenfold, 1)]);
      const [command = NaN, script = NaN] = await alternate(5, [
        async () => (await reformulate(small)).durationMs,
        async () => (await pyomo()).durationMs,
      ]);
      const [before, after] = [
        printedPeakMebibytes((await reformulate(small)).stderr),
        printedPeakMebibytes((await reformulate(large)).stderr),
      ];
      figures.push(
        atLeast(
          `${method}: warm, against Pyomo`,
          theirs / ours,
          20,
          '×',
          `${digits(ours * 1000)} and ${digits(theirs * 1000)} ms`,
        ),
        atLeast(
          `${method}: whole command, against Pyomo`,
          script / command,
          4,
          '×',
          `${digits(command)} and ${digits(script)} ms`,
        ),
        atMost(`${method}: time at ten times the rows`, tenTimes / once, 12, '×'),
        atMost(
          `${method}: memory at ten times the rows`,
          after / before,
          12,
          '×',
          `${digits(after)} and ${digits(before)} MiB`,
        ),
      );
    }
    return figures;
  });
}
