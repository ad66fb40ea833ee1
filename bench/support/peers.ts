import { existsSync, renameSync, rmSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { findProgram } from '../../support/tools/find-program.js';
import { ensurePackages, findPython } from '../../support/tools/python-packages.js';
import { cacheFolder } from '../../support/tools/tool-cache.js';
import { EnvironmentError } from '../../support/errors.js';
import { packageFile } from '../../support/package-files.js';

export const PYOMO_SCRIPT = packageFile('bench/peers/pyomo_study.py');

/** Pyomo, and the same SCIP that hullsweep runs. */
export async function pyomoEnvironment(): Promise<Record<string, string>> {
  return {
    PYTHONPATH: [await ensurePackages('pyomo'), await ensurePackages('scip')].join(delimiter),
    OPENBLAS_NUM_THREADS: '1',
  };
}

export function gnuParallel(): string[] {
  if (!findProgram('parallel'))
    throw new EnvironmentError('this benchmark needs GNU parallel (Debian: apt install parallel)');
  return ['--will-cite', '--jobs', '2', '--joblog', 'joblog', '--results', 'results'];
}

export async function snakemakeEnvironment(): Promise<Record<string, string>> {
  const folder = join(cacheFolder(), 'bench-snakemake-9.27.1');
  if (!existsSync(folder)) {
    rmSync(`${folder}.draft`, { recursive: true, force: true });
    await execa(findPython(), [
      '-m',
      'pip',
      'install',
      '--quiet',
      '--target',
      `${folder}.draft`,
      'snakemake==9.27.1',
    ]);
    renameSync(`${folder}.draft`, folder);
  }
  return { PYTHONPATH: folder };
}
