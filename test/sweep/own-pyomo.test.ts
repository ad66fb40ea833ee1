import { execa } from 'execa';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { ensurePackages } from '../../support/tools/python-packages.js';
import { findPython } from '../../support/tools/python.js';
import { makeProject } from '../support/cli.js';

const project = makeProject({
  'old/pyomo/__init__.py': '',
  'old/pyomo/version.py': 'version_info = (6, 7, 1, "final", 0)\nversion = __version__ = "6.7.1"\n',
  'alone.py': `import importlib.util
import pyomo.environ as pyo

def hull(model):
    assert pyo.__file__.split("/")[-4].startswith("oldest-pyomo"), pyo.__file__
    assert not any(map(importlib.util.find_spec, ["numpy", "pyscipopt", "highspy"]))
    pyo.TransformationFactory("gdp.hull").apply_to(model)
`,
});
cpSync('test/sweep/fixtures/study', project.folder, { recursive: true });

/** A Python that has no packages but those on its PYTHONPATH. */
const HULLSWEEP_PYTHON = join(project.folder, 'venv/bin/python');
beforeAll(async () => {
  await execa(findPython(), ['-m', 'venv', '--without-pip', join(project.folder, 'venv')]);
});

const SOLVE = ['solve', 'models.py:build', 'n=3', '--reformulation', 'alone.py:hull'];

it('the oldest Pyomo builds and transforms, and gets none of our packages', async () => {
  // SCIP comes with NumPy 2, which this Pyomo cannot load.
  await ensurePackages('scip');
  const env = { HULLSWEEP_PYTHON, PYTHONPATH: await ensurePackages('oldest-pyomo') };
  expect(await project.json(SOLVE, env)).toMatchObject({
    verdict: 'optimal',
    objective: expect.closeTo(2 + 6 + 13, 5),
  });
});

it('an older Pyomo is refused, with the mend', async () => {
  const env = { HULLSWEEP_PYTHON, PYTHONPATH: join(project.folder, 'old') };
  expect(await project.hullsweep(SOLVE, env)).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/needs Pyomo 6\.7\.2 or newer, and this is 6\.7\.1; run .*pip install/),
  });
});
