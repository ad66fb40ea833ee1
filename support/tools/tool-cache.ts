import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { EnvironmentError } from '../errors.js';
import { sha256 } from '../hash.js';
import { packageFile } from '../package-files.js';
import { findPython } from './python.js';

/** What an installer or the system says, and what to do about it. The first match wins. */
export type Mends = readonly (readonly [RegExp, string])[];

export interface Tool {
  readonly name: string;
  readonly pinFile: string;
  readonly folder: string;
  /** The micromamba that installs the tool. Without one, pip installs it. */
  readonly micromamba?: string;
  readonly mends: Mends;
}

const ELSEWHERE = 'set HULLSWEEP_CACHE to another folder';

const DISK_MENDS: Mends = [
  [/No space left|Disk quota exceeded/, `the disk is full. Free some space, or ${ELSEWHERE}`],
  [
    /Permission denied|Read-only file system|Not a directory/,
    `the cache cannot be written. Run "hullsweep doctor --install" as its owner, or ${ELSEWHERE}`,
  ],
];

export function cacheFolder(): string {
  const { HULLSWEEP_CACHE, XDG_CACHE_HOME } = process.env;
  if (HULLSWEEP_CACHE) return resolve(HULLSWEEP_CACHE);
  const standard = join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
  return resolve(XDG_CACHE_HOME || standard, 'hullsweep');
}

/** A tool's folder is named after all that decides its content, so that releases and unlike machines can share a cache. */
export function toolFolder(name: string, pinFile: string, ...traits: string[]): string {
  const pins = sha256(readFileSync(pinFile)).slice(0, 12);
  return join(cacheFolder(), [name, pins, process.platform, process.arch, ...traits].join('-'));
}

async function install({ name, pinFile, folder, micromamba, mends }: Tool): Promise<void> {
  const { execa } = await import('execa');
  const python = findPython();
  const what = micromamba ? `${name} from conda-forge` : name;
  process.stderr.write(`Installing ${what} into ${cacheFolder()} (first use only)\n`);
  const script = packageFile('support/tools/install.py');
  const args = ['-I', script, pinFile, folder, ...(micromamba ? [micromamba] : [])];
  const { failed, all, shortMessage } = await execa(python, args, { all: true, reject: false });
  if (!failed) return;
  const mend =
    [...DISK_MENDS, ...mends].find(([symptom]) => symptom.test(all))?.[1] ??
    `${micromamba ? 'micromamba' : 'pip'} failed`;
  const lastLines = all.trim().split('\n').slice(-3).join('\n') || shortMessage;
  throw new EnvironmentError(`Cannot install ${what} into ${cacheFolder()}: ${mend}.\n${lastLines}`);
}

const installing = new Map<string, Promise<void>>();

/** Gives the tool's folder, after installing it if it is not in the cache. */
export async function ensureTool(tool: Tool): Promise<string> {
  const { folder } = tool;
  if (existsSync(folder)) return folder;
  if (!installing.has(folder))
    installing.set(
      folder,
      install(tool).finally(() => installing.delete(folder)),
    );
  await installing.get(folder);
  return folder;
}
