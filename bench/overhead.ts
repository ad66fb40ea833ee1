import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { findPython } from '../support/tools/python-packages.js';
import { alternate, atMost, digits, secondsOf, type Figure } from './support/figure.js';
import { gnuParallel, snakemakeEnvironment } from './support/peers.js';
import { IDLE_SCRIPT, inWorkspace, type Workspace } from './support/workspace.js';

const RUNS = 2000;

/** Each side starts one shell a task, which writes the same small file. */
const scriptFor = (file: string): string => IDLE_SCRIPT.replace('"$0"', file);

async function parallelSeconds({ folder }: Workspace): Promise<number> {
  rmSync(join(folder, 'results'), { recursive: true, force: true });
  const input = Array.from({ length: RUNS }, (_, task) => task).join('\n');
  return secondsOf(() =>
    execa('parallel', [...gnuParallel(), scriptFor('answer-{}.json')], {
      cwd: folder,
      input,
      env: { PARALLEL_SHELL: '/bin/sh' },
    }),
  );
}

async function snakemakeSeconds(space: Workspace): Promise<number> {
  const env = await snakemakeEnvironment();
  const shell = scriptFor('OUT').replace(/[{}]/g, '$&$&').replace('OUT', '{output}');
  const rules = [
    `rule all:\n  input: expand("made/{n}.json", n=range(${RUNS}))`,
    `rule one:\n  output: "made/{n}.json"\n  shell: ${JSON.stringify(shell)}`,
  ];
  space.write('Snakefile', `${rules.join('\n')}\n`);
  return secondsOf(() =>
    execa(findPython(), ['-m', 'snakemake', '--cores', '2', '--quiet', 'all'], { cwd: space.folder, env }),
  );
}

export function run(): Promise<Figure[]> {
  return inWorkspace(async (space) => {
    let round = 0;
    const sweep = (): Promise<number> => secondsOf(() => space.run(space.idleSweep(`idle-${++round}`, RUNS)));
    const [ours = NaN, parallel = NaN] = await space.whileUp(() =>
      alternate(3, [sweep, () => parallelSeconds(space)]),
    );
    const snakemake = await snakemakeSeconds(space);
    const both = (theirs: number): string =>
      `${digits((ours * 1000) / RUNS)} and ${digits((theirs * 1000) / RUNS)} ms`;
    return [
      atMost('time a task, over Snakemake', ours / snakemake, 0.5, '×', both(snakemake)),
      atMost('time a task, over GNU parallel', ours / parallel, 3, '×', both(parallel)),
    ];
  });
}
