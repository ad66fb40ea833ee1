/** The files of a command's program, which tell whether it has changed. */
import { readFileSync, statSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { LRUCache } from 'lru-cache';
import { sha256 } from '../support/hash.js';
import { findProgram } from '../support/tools/find-program.js';

const MAX_HASHED_BYTES = 200 * 2 ** 20;
const SCRIPT = /\.(py|[cm]?js|sh|jl|rb|pl|r|jar)$/i;

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The program, and the script after an interpreter, where they are files. */
const leadingFiles = (command: readonly string[], folder: string): string[] =>
  command
    .slice(0, 2)
    .filter((word, place) => (place > 0 || word.includes('/')) && isFile(resolve(folder, word)));

/** Whether the command's program or script is a relative path, so that another folder may give it another program. */
export const dependsOnFolder = (command: readonly string[], folder: string): boolean =>
  !leadingFiles(command, folder).every((file) => isAbsolute(file));

/** Other arguments that name files are left out, since the program may write to them. */
function programFiles(command: readonly string[], folder: string): string[] {
  const leading = leadingFiles(command, folder);
  if (leading.length > 0) return leading;
  const script = command.slice(1).find((word) => SCRIPT.test(word) && isFile(resolve(folder, word)));
  const program = script ?? (command[0] && findProgram(command[0], folder));
  return program ? [program] : [];
}

/** A worker asks at every run, and a program may have a hundred megabytes. */
const hashes = new LRUCache<string, string>({ max: 10_000 });

export function fileHash(file: string): string {
  const { size, ino, ctimeNs } = statSync(file, { bigint: true });
  const key = [file, size, ino, ctimeNs].join();
  const hash = hashes.get(key) ?? sha256(readFileSync(file));
  hashes.set(key, hash);
  return hash;
}

/** Changes when a command's program does. Null where there is no file to look at. */
export function programHash(command: readonly string[] | undefined, folder: string): string | null {
  try {
    const found = programFiles(command ?? [], folder)
      .map((file) => resolve(folder, file))
      .filter((file) => statSync(file).size < MAX_HASHED_BYTES)
      .map(fileHash);
    return found.length > 0 ? sha256(found.join()) : null;
  } catch {
    return null;
  }
}

export function whyNoProgram(program: string, folder: string): string {
  if (!isFile(resolve(folder, program)))
    return `there is no program "${program}" ${program.includes('/') ? 'here' : 'on the PATH'}`;
  return program.includes('/')
    ? `"${program}" is not executable (chmod +x makes it so)`
    : `there is no program "${program}" on the PATH; for the file beside the sweep file, write ./${program}`;
}
