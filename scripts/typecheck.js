import { pythonLinters, pythonSources, runAll, TSC } from './tools.js';

const { python, folder } = await pythonLinters();
// The solvers' libraries and Pyomo are not on mypy's path; our own code is checked strictly.
runAll(
  [
    [process.execPath, TSC],
    [python, '-m', 'mypy', '--strict', '--ignore-missing-imports', ...pythonSources()],
  ],
  {
    PYTHONPATH: folder,
  },
);
