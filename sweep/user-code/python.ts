/** Which Pyomo the user's Python code gets. */
import { execa } from 'execa';
import { ensurePackages, installedPackages } from '../../support/tools/python-packages.js';
import { findPython } from '../../support/tools/python.js';

/** The version in support/tools/wheels/pyomo.txt. */
export const PINNED_PYOMO_VERSION = '6.11.0';

const ownVersions = new Map<string, { asked: number; version: Promise<string | null> }>();
/** Short, so that a worker notices a Pyomo that was installed after it started. */
const VERSION_LIFETIME_MS = 60_000;

/** The version of the Pyomo that `HULLSWEEP_PYTHON` has of its own; null when it has none. */
export function ownPyomoVersion(): Promise<string | null> {
  const python = findPython();
  const known = ownVersions.get(python);
  if (known && Date.now() - known.asked < VERSION_LIFETIME_MS) return known.version;
  const script = 'from pyomo.version import version; print(version.split()[0])';
  const version = execa(python, ['-c', script], { cwd: '/', reject: false }).then(({ failed, stdout }) =>
    failed ? null : stdout.trim(),
  );
  ownVersions.set(python, { asked: Date.now(), version });
  return version;
}

/** Folders for Python's import path, installed if need be. */
export interface PackageFolders {
  /** They come before the interpreter's own packages. */
  readonly first: readonly string[];
  /** They supply only what the interpreter lacks. */
  readonly last: readonly string[];
}

/** A transformation may call a solver, so those that its options name, or that are installed, are on the path. */
export async function packageFolders(pyomoVersion: string, options: unknown): Promise<PackageFolders> {
  const own = await ownPyomoVersion();
  const pinned = own === pyomoVersion ? [] : [await ensurePackages('pyomo')];
  const solvers: string[] = [];
  for (const name of ['scip', 'highs']) {
    const folder = JSON.stringify(options).includes(name)
      ? await ensurePackages(name)
      : installedPackages(name);
    if (folder) solvers.push(folder);
  }
  return own === null ? { first: [], last: [...pinned, ...solvers] } : { first: pinned, last: solvers };
}
