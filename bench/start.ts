/** How long `run` takes from a stopped stack, in a home that already holds 10,000 results. */
import { alternate, atMost, type Figure } from './support/figure.js';
import { inWorkspace, type Workspace } from './support/workspace.js';

const ROUNDS = 7;

/** The time from typing the command until SCIP begins: the end of the first tiny run, less that run's duration. */
async function coldStartSeconds(space: Workspace, seed: number): Promise<number> {
  const file = space.write('cold.json', { instances: [{ files: 'tiny.json' }], seeds: seed });
  const began = Date.now();
  await space.run(file);
  const [row] = await space.results('cold');
  return (new Date(row?.finishedAt ?? NaN).getTime() - began) / 1000 - (row?.seconds ?? NaN);
}

export function run(): Promise<Figure[]> {
  return inWorkspace(async (space) => {
    await space.run(space.idleSweep('idle', 10_000), '--slots', '2');
    let seed = 0;
    const [first = NaN] = await alternate(ROUNDS, [() => coldStartSeconds(space, ++seed)]);
    return [atMost('from a stopped stack to the first solve', first, 6, ' s')];
  });
}
