import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { parseModel } from '../gdp/read-model.js';
import { findPython } from '../support/tools/python-packages.js';
import { atLeast, digits, secondsOf, type Figure } from './support/figure.js';
import { coefficientsOf, convexModelText, SCIP_SETTINGS } from './support/models.js';
import { gnuParallel, PYOMO_SCRIPT, pyomoEnvironment } from './support/peers.js';
import { inWorkspace } from './support/workspace.js';

const RUNS = 200;
/** SCIP takes about 0.1 s on each. */
const SHAPE = { dimensions: 2, disjunctions: 2, disjuncts: 2, constraints: 2 };

export function run(): Promise<Figure[]> {
  return inWorkspace(async (space) => {
    const names = Array.from({ length: RUNS }, (_, seed) => {
      const text = convexModelText({ ...SHAPE, seed });
      space.write(`${seed}.data`, coefficientsOf(parseModel(text, space.write(`model-${seed}.json`, text))));
      return String(seed);
    });
    // The home exists, as it does for all but a user's first sweep; the stack is stopped.
    await space.run(space.idleSweep('first', 1));
    const ours = await secondsOf(() =>
      space.run(space.write('short.json', { instances: [{ files: 'model-*.json' }] }), '--slots', '2'),
    );
    const script = [
      '--quote',
      findPython(),
      PYOMO_SCRIPT,
      '{}.data',
      'bigm',
      '{}.nl',
      '--solve',
      SCIP_SETTINGS,
    ];
    const options = {
      cwd: space.folder,
      input: names.join('\n'),
      env: await pyomoEnvironment(),
      stdout: 'ignore',
    } as const;
    const theirs = await secondsOf(() => execa('parallel', [...gnuParallel(), ...script], options));

    const rows = await space.results('short');
    for (const { instance, objective, verdict } of rows) {
      const peer = JSON.parse(
        readFileSync(join(space.folder, `${instance.replace('model-', '')}.nl.json`), 'utf8'),
      ) as { objective: number };
      if (verdict !== 'optimal' || !(Math.abs((objective ?? NaN) - peer.objective) < 1e-4))
        throw new Error(`${instance}: ${verdict} ${objective} against ${peer.objective}`);
    }
    const mean = rows.reduce((sum, { seconds }) => sum + (seconds ?? NaN), 0) / RUNS;
    return [
      atLeast(
        '200 short SCIP runs, against Pyomo under GNU parallel',
        theirs / ours,
        3,
        '×',
        `${digits(ours)} and ${digits(theirs)} s; ${digits(mean)} s a solve`,
      ),
    ];
  });
}
