/** Writes to paths that the user has named, and replaces only what hullsweep wrote there. */
import { randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { codeOf, EnvironmentError, InputError, messageOf } from './errors.js';

export interface OutputFile {
  readonly path: string;
  readonly content: string | Uint8Array;
  readonly mode?: number;
}

export interface Ownership {
  /** Whether hullsweep wrote this content at this path. */
  readonly isOwn: (path: string, content: Buffer) => boolean;
  /** The files that the command reads. They are never replaced, even if hullsweep wrote them. */
  readonly inputs?: readonly string[];
}

const MAX_REFUSALS_LISTED = 10;

export const bytesOf = (content: OutputFile['content']): Buffer =>
  typeof content === 'string'
    ? Buffer.from(content)
    : Buffer.from(content.buffer, content.byteOffset, content.length);

/** Undefined when no plain file is there. */
export function existingContent(path: string): Buffer | undefined {
  try {
    return statSync(path).isFile() ? readFileSync(path) : undefined;
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '')) return undefined;
    throw new EnvironmentError(`cannot read ${path}: ${messageOf(error)}`);
  }
}

/** It compares inodes, so that a link, or another case of the letters, is seen through. */
export function isOneOf(path: string, files: readonly string[] = []): boolean {
  const [own, ...others] = [path, ...files].map((file) => {
    try {
      const { dev, ino } = statSync(file, { bigint: true });
      return `${dev} ${ino}`;
    } catch {
      return undefined;
    }
  });
  return own !== undefined && others.includes(own);
}

function refusalOf({ path, content }: OutputFile, { isOwn, inputs }: Ownership): string | undefined {
  try {
    if (!statSync(path).isFile()) return 'a file is to be written here, and this is not a plain file';
  } catch (error) {
    if (codeOf(error) === 'ENOTDIR') return 'it needs a folder, and a file is in the way';
  }
  const existing = existingContent(path);
  // Nothing is lost with an empty file, such as one from mktemp, or with one that stays the same.
  if (!existing?.length || existing.equals(bytesOf(content))) return undefined;
  if (isOneOf(path, inputs)) return 'this would overwrite the input; give another --out';
  if (isOwn(path, existing)) return undefined;
  return 'this command did not write it, or it has been edited since; move it away, or give another --out';
}

/** Refuses unless every one of the files may be written. */
export function checkReplaceable(files: readonly OutputFile[], ownership: Ownership): void {
  const problems = files.flatMap((file) => {
    const cause = refusalOf(file, ownership);
    return cause ? { file: file.path, cause } : [];
  });
  if (problems.length === 0) return;
  const more = problems.length - MAX_REFUSALS_LISTED;
  throw new InputError([
    ...problems.slice(0, MAX_REFUSALS_LISTED),
    ...(more > 0 ? [{ cause: `and ${more} more files` }] : []),
  ]);
}

/** Where a file must be moved to take this path's place. A symbolic link stays, and its target is replaced. */
export function targetOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

/** All files are written before any is moved into place, in their order, so a full disk leaves the old ones whole. */
export function writeWhole(files: readonly OutputFile[]): void {
  const moves: [draft: string, target: string][] = [];
  let current = '';
  try {
    for (const { path, content, mode } of files) {
      const target = targetOf((current = path));
      const draft = join(dirname(target), `.hullsweep-${randomUUID()}.tmp`);
      mkdirSync(dirname(target), { recursive: true });
      moves.push([draft, target]);
      writeFileSync(draft, content, { mode: mode ?? statSync(target, { throwIfNoEntry: false })?.mode });
    }
    for (const [draft, target] of moves) renameSync(draft, (current = target));
  } catch (error) {
    for (const [draft] of moves) rmSync(draft, { force: true });
    throw new EnvironmentError(`cannot write ${current}: ${messageOf(error)}`);
  }
}

/** Writes all of the files, or none. */
export function replaceOwnFiles(files: readonly OutputFile[], ownership: Ownership): void {
  checkReplaceable(files, ownership);
  writeWhole(files);
}
