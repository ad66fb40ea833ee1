import { existsSync } from 'node:fs';
import { EnvironmentError } from '../errors.js';
import { packageFile } from '../package-files.js';
import { findProgram, namedProgram } from './find-program.js';
import { ensureTool, toolFolder, type Mends, type Tool } from './tool-cache.js';

/** The name of a file of pins in `conda-forge/`. */
export type CondaBuild = string;

const MENDS: Mends = [
  [/Download error/, "the channel cannot be reached. Check the network and micromamba's settings"],
  [/Could not solve|differ from the pinned/, 'the channel lacks a pinned build, or has it with another hash'],
];

function toolOf(name: CondaBuild): Tool {
  const pinFile = packageFile('support/tools/conda-forge', `${name}.txt`);
  return { name, pinFile, folder: toolFolder(name, pinFile, 'conda'), mends: MENDS };
}

const isDeclined = (): boolean => process.env.HULLSWEEP_MICROMAMBA?.toLowerCase() === 'none';

/** Null where conda-forge cannot be used. The pins are builds for Linux x64. */
export function findMicromamba(): string | null {
  if (isDeclined() || process.platform !== 'linux' || process.arch !== 'x64') return null;
  return namedProgram('HULLSWEEP_MICROMAMBA') ?? findProgram('micromamba');
}

/** The build's folder if it is in the cache. Installs nothing. */
export function installedCondaBuild(name: CondaBuild): string | null {
  const { folder } = toolOf(name);
  return !isDeclined() && existsSync(folder) ? folder : null;
}

/** Installs `conda-forge/NAME.txt` on first use, and gives its folder. */
export const ensureCondaBuild = (name: CondaBuild, micromamba: string): Promise<string> =>
  ensureTool({ ...toolOf(name), micromamba });

/** The same for a server that also has a repackaged build: a failure is reported, and gives null. */
export async function installCondaBuild(name: CondaBuild, micromamba: string): Promise<string | null> {
  try {
    return await ensureCondaBuild(name, micromamba);
  } catch (error) {
    if (!(error instanceof EnvironmentError)) throw error;
    process.stderr.write(
      `${error.message}\nTaking the repackaged ${name} instead, as HULLSWEEP_MICROMAMBA=none always does.\n`,
    );
    return null;
  }
}
