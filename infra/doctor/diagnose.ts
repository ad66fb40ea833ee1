import { execa } from 'execa';
import { accessSync, constants, existsSync, statfsSync } from 'node:fs';
import { dirname } from 'node:path';
import { availableCores } from '../../solvers/cores.js';
import { findSolver, SOLVER_NAMES, type SolverAdapter } from '../../solvers/index.js';
import { findPython, installedPackages } from '../../support/tools/python-packages.js';
import { cacheFolder } from '../../support/tools/tool-cache.js';
import { EnvironmentError, messageOf } from '../../support/errors.js';
import { currentManager } from '../embedded/manager-lock.js';
import { isInstalled, postgresProgram, serverProgram } from '../embedded/programs.js';
import type { Need } from '../endpoints.js';
import { homeExists, homeFolder } from '../home.js';
import { ALL_SERVICES, SERVICE_TITLES, usesEmbeddedStack, withServices } from '../services.js';

/** `absent` keeps nothing from working that has not been asked for; `broken` does. */
type Health = readonly [state: 'ok' | 'absent' | 'broken', detail: string];

export interface Finding {
  readonly name: string;
  readonly state: Health[0];
  readonly detail: string;
}

const FIRST_USE = 'not installed yet; its first use installs it, as does: hullsweep doctor --install';
/** The repackaged servers and the solvers take about half of this. */
const MIN_FREE_BYTES = 2 ** 30;

function folderHealth(folder: string, setting: string, mayBeReadOnly: boolean): Health {
  let existing = folder;
  while (!existsSync(existing)) existing = dirname(existing);
  try {
    accessSync(existing, constants.W_OK);
  } catch {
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
  if (!failed) return ['ok', 'installs the solvers, and the servers that conda-forge does not give'];
  const mend =
    'install it (Debian: apt install python3-pip), or set HULLSWEEP_PYTHON to a Python that has it';
  return [installedPackages('scip') ? 'absent' : 'broken', `this Python has no pip; ${mend}`];
}

async function serverHealth(name: 'postgres' | 'temporal' | 'rclone', install: boolean): Promise<Health> {
  if (!install && !isInstalled(name)) return ['absent', FIRST_USE];
  return ['ok', await (name === 'postgres' ? postgresProgram(homeFolder()) : serverProgram(name))];
}

async function solverHealth(adapter: SolverAdapter, install: boolean): Promise<Health> {
  const probe = await adapter.probe({ solver: adapter.name, options: {} }, { install });
  const detail = ['version' in probe ? probe.version : probe.missing, adapter.caveat]
    .filter(Boolean)
    .join('. ');
  return ['version' in probe ? 'ok' : 'absent', detail];
}

function coresHealth(): Health {
  const pinning =
    process.platform === 'linux'
      ? 'each run is pinned to one'
      : 'this system cannot pin a run to a core, so rows are flagged unpinned';
  return ['ok', `${availableCores().length}; ${pinning}`];
}

const reach = (need: Need): Promise<Health> =>
  withServices([need], () => Promise.resolve<Health>(['ok', 'reachable']));

/** Starts no service: an embedded stack is reached only if it is running. */
export async function diagnose(install: boolean): Promise<Finding[]> {
  const home = homeFolder();
  const isEmbedded = usesEmbeddedStack();
  const manager = isEmbedded && homeExists(home) ? currentManager(home) : undefined;
  const checks: [name: string, check: () => Health | Promise<Health>][] = [
    ['node', () => ['ok', process.version]],
    ['python', () => ['ok', findPython()]],
    ['pip', pipHealth],
    ['cores', coresHealth],
    ['cache', () => folderHealth(cacheFolder(), 'HULLSWEEP_CACHE', installedPackages('scip') !== null)],
    ['home', () => folderHealth(home, 'HULLSWEEP_HOME', !isEmbedded)],
  ];
  if (isEmbedded || install) {
    checks.push(
      ['postgres', () => serverHealth('postgres', install)],
      ['temporal', () => serverHealth('temporal', install)],
      ['rclone (S3)', () => serverHealth('rclone', install)],
    );
  }
  for (const name of SOLVER_NAMES)
    checks.push([name, () => solverHealth(findSolver(name) as SolverAdapter, install)]);
  if (!isEmbedded) for (const need of ALL_SERVICES) checks.push([SERVICE_TITLES[need], () => reach(need)]);
  else
    checks.push([
      'stack',
      () => [
        'ok',
        manager
          ? `running on ${manager.host}, managed by process ${manager.pid}`
          : 'not running; each command starts what it needs',
      ],
    ]);

  const findings: Finding[] = [];
  for (const [name, check] of checks) {
    try {
      const [state, detail] = await check();
      findings.push({ name, state, detail });
    } catch (error) {
      findings.push({
        name,
        state: 'broken',
        detail: error instanceof EnvironmentError ? error.message : `cannot be checked: ${messageOf(error)}`,
      });
    }
  }
  return findings;
}
