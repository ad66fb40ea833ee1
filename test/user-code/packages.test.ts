import { expect, it, vi } from 'vitest';
import { packageFolders, PINNED_PYOMO_VERSION } from '../../user-code/python/packages.js';

// A cache that is empty, and in which a package's folder is its name.
vi.mock('../../support/tools/python-packages.js', () => ({
  ensurePackages: async (name: string) => name,
  installedPackages: () => null,
}));

it.each([
  [{ method: 'scipy', table: 'highscores.csv', rule: 'discipline.py:scip', scip: true }, []],
  [{ solver: 'scip_direct' }, ['scip']],
  [{ solver: 'appsi_highs' }, ['highs']],
  [{ solvers: { mip: 'highs', nlp: ['scip_persistent'] } }, ['scip', 'highs']],
])('the options %j install the solvers %j', async (options, solvers) => {
  const { first, last } = await packageFolders(PINNED_PYOMO_VERSION, options, {});
  expect([...first, ...last]).toEqual(['pyomo', ...solvers]);
});
