import { execa } from 'execa';
import { statfsSync } from 'node:fs';
import { availableCores } from '../../solvers/cores.js';
import { findSolver, SOLVER_NAMES, type SolverAdapter } from '../../solvers/index.js';
import { ensurePackages, findPython, installedPackages } from '../../support/tools/python-packages.js';
import { canWrite, nearestExisting } from '../../support/files.js';
import { processState } from '../../support/processes.js';
import { cacheFolder } from '../../support/tools/tool-cache.js';
import { isCopy } from '../embedded/copied-home.js';
import { succeeds } from '../embedded/launch.js';
import { readManagerRecord } from '../embedded/manager-record.js';
import { isInstalled, serverProgram, type ProgramName } from '../embedded/programs.js';
import { privateNetwork } from '../embedded/temporal.js';
import { homeExists, homeFolder } from '../home.js';
import { usesEmbeddedStack } from '../services.js';
import { examine, type Finding, type Health } from './finding.js';
import type { TryWorkflow } from './try-services.js';

const FIRST_USE = 'not installed yet; its first use installs it, as does: hullsweep doctor --install';
/** The servers and the solvers take about two thirds of this. */
const MIN_FREE_BYTES = 2 * 2 ** 30;

function folderHealth(folder: string, setting: string, mayBeReadOnly: boolean): Health {
  const existing = nearestExisting(folder);
  if (!canWrite(existing)) {
    return mayBeReadOnly
      ? ['ok', `${folder}, read-only`]
      : ['broken', `${folder} cannot be written; set ${setting} to a folder that can`];
  }
  const { bavail, bsize } = statfsSync(existing);
  const free = `${((bavail * bsize) / 2 ** 30).toFixed(1)} GiB free`;
  return bavail * bsize < MIN_FREE_BYTES && !mayBeReadOnly
    ? ['broken', `${folder} has only ${free}; free some space, or set ${setting}`]
    : ['ok', `${folder}, ${free}`];
}

async function pipHealth(): Promise<Health> {
  const { failed } = await execa(findPython(), ['-m', 'pip', '--version'], { reject: false });
  if (!failed) return ['ok', "installs the solvers, rclone, and the installer of conda-forge's servers"];
  const mend =
    'install it (Debian: apt install python3-pip), or set HULLSWEEP_PYTHON to a Python that has it';
  return [installedPackages('scip') ? 'absent' : 'broken', `this Python has no pip; ${mend}`];
}

async function serverHealth(name: ProgramName, install: boolean): Promise<Health> {
  if (!install && !isInstalled(name)) return ['absent', FIRST_USE];
  return ['ok', await serverProgram(name)];
}

async function solverHealth(adapter: SolverAdapter, install: boolean): Promise<Health> {
  const probe = await adapter.probe({ solver: adapter.name, options: {} }, { install });
  const detail = ['version' in probe ? probe.version : probe.missing, adapter.caveat]
    .filter(Boolean)
    .join('. ');
  return ['version' in probe ? 'ok' : 'absent', detail];
}

/** The pinned Pyomo serves where the user's Python has none, or has another version than a sweep needs. */
async function pyomoHealth(install: boolean): Promise<Health> {
  const folder = install ? await ensurePackages('pyomo') : installedPackages('pyomo');
  return folder ? ['ok', folder] : ['absent', `needed only if your Python has no Pyomo; ${FIRST_USE}`];
}

function coresHealth(): Health {
  const pinning =
    process.platform === 'linux'
      ? 'each run is pinned to one'
      : 'this system cannot pin a run to a core, so rows are flagged unpinned';
  return ['ok', `${availableCores().length}; ${pinning}`];
}

const SERVERS = [
  ['postgres', 'postgres'],
  ['temporal', 'temporal'],
  ['rclone', 'rclone (S3)'],
] as const;

function stackHealth(home: string): Health {
  const manager = homeExists(home) && !isCopy(home) ? readManagerRecord(home) : undefined;
  return manager && processState(manager) !== 'dead'
    ? ['ok', `running on ${manager.host}, managed by process ${manager.pid}`]
    : ['ok', 'not running; each command starts what it needs'];
}

function networkHealth(): Health {
  return succeeds(privateNetwork())
    ? ['ok', 'Temporal runs in a network namespace that other accounts cannot reach']
    : [
        'absent',
        'this system allows no network namespace, so other accounts here can reach Temporal. They can see the numbers of runs and delay them, but read no model or result',
      ];
}

/** It creates no home and installs nothing unasked, so embedded servers are tried only where a home has used them. */
export async function diagnose(install: boolean, tryWorkflow: TryWorkflow): Promise<Finding[]> {
  const home = homeFolder();
  const isEmbedded = usesEmbeddedStack();
  const findings: Finding[] = [];
  const check = async (...call: Parameters<typeof examine>): Promise<void> =>
    void findings.push(await examine(...call));

  await check('node', () => ['ok', process.version]);
  await check('python', () => ['ok', findPython()]);
  await check('pip', pipHealth);
  await check('cores', coresHealth);
  await check('cache', () =>
    folderHealth(cacheFolder(), 'HULLSWEEP_CACHE', installedPackages('scip') !== null),
  );
  await check('home', () => folderHealth(home, 'HULLSWEEP_HOME', !isEmbedded));
  if (isEmbedded || install)
    for (const [name, title] of SERVERS) await check(title, () => serverHealth(name, install));
  for (const name of SOLVER_NAMES)
    await check(name, () => solverHealth(findSolver(name) as SolverAdapter, install));
  await check('pinned Pyomo', () => pyomoHealth(install));
  if (isEmbedded) await check('private network', networkHealth);
  if (isEmbedded) await check('stack', () => stackHealth(home));
  if (!isEmbedded || (homeExists(home) && SERVERS.every(([name]) => isInstalled(name))))
    findings.push(...(await (await import('./try-services.js')).tryServices(tryWorkflow)));
  return findings;
}
