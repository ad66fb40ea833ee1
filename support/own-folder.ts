/**
 * A command's files in a folder that may also hold the user's. A hidden manifest has the checksum of each, so that the
 * next call replaces and prunes exactly those that nobody has edited.
 */
import { rmdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { EnvironmentError, messageOf } from './errors.js';
import { sha256 } from './hash.js';
import {
  bytesOf,
  checkReplaceable,
  existingContent,
  isOneOf,
  type OutputFile,
  writeWhole,
} from './own-files.js';

/** Files by their paths within a folder, which use `/`. */
export type FolderContent = ReadonlyMap<string, Buffer>;

/** A path may have two checksums, since a call that is killed leaves some files old and some new. */
type Manifest = (readonly [path: string, sha256: string])[];

export interface FolderOptions {
  /** Finds the command's files in a folder that has no manifest. */
  readonly findUnlisted?: () => FolderContent;
  /** Files that are neither replaced nor pruned. */
  readonly inputs?: readonly string[];
}

const isWithin = (path: string): boolean => !path.split(/[/\\]/).some((part) => ['', '..'].includes(part));

/** A manifest that is damaged vouches for no file. */
function readManifest(file: string): Manifest | undefined {
  const text = existingContent(file)?.toString();
  if (!text) return undefined;
  return [...text.matchAll(/^([\da-f]{64}) {2}(.+?)\r?$/gm)]
    .map(([, hash = '', path = '']) => [path, hash] as const)
    .filter(([path]) => isWithin(path));
}

export class OwnFolder {
  /** The files that it took for the command's own without a manifest. */
  readonly unlisted: FolderContent;
  private readonly manifestFile: string;
  private readonly earlier: Manifest;

  constructor(
    private readonly folder: string,
    command: string,
    private readonly options: FolderOptions = {},
  ) {
    this.manifestFile = join(folder, `.hullsweep-${command}.sha256`);
    const manifest = readManifest(this.manifestFile);
    this.unlisted = (manifest ? undefined : options.findUnlisted?.()) ?? new Map();
    this.earlier = manifest ?? [...this.unlisted].map(([path, content]) => [path, sha256(content)]);
  }

  /** Refuses if one of these files would replace a file of the user's. */
  check(files: readonly OutputFile[]): void {
    checkReplaceable(this.placed(files), { isOwn: this.ownership(), inputs: this.options.inputs });
  }

  /** Writes all of the files or none, and removes the earlier ones. Gives those that stay because they were edited. */
  replace(files: readonly OutputFile[]): string[] {
    this.check(files);
    const current: Manifest = files.map(({ path, content }) => [path, sha256(bytesOf(content))]);
    // The checksum of a file with a password must be as private as the file.
    const mode = files.some((file) => file.mode === 0o600) ? 0o600 : undefined;
    const manifestOf = (manifest: Manifest): OutputFile => ({
      path: this.manifestFile,
      content: manifest.map(([path, hash]) => `${hash}  ${path}\n`).join(''),
      mode,
    });
    writeWhole([manifestOf([...this.earlier, ...current]), ...this.placed(files)]);
    const edited = this.prune(new Set(files.map(({ path }) => path)));
    writeWhole([manifestOf(current)]);
    return edited;
  }

  private placed(files: readonly OutputFile[]): OutputFile[] {
    return files.map((file) => ({ ...file, path: join(this.folder, file.path) }));
  }

  private ownership(): (file: string, content: Buffer) => boolean {
    const listed = new Set(this.earlier.map(([path, hash]) => hash + join(this.folder, path)));
    return (file, content) => listed.has(sha256(content) + file);
  }

  private prune(current: ReadonlySet<string>): string[] {
    const isOwn = this.ownership();
    const stale = new Set(this.earlier.map(([path]) => path).filter((path) => !current.has(path)));
    return [...stale].flatMap((path) => {
      const file = join(this.folder, path);
      const content = existingContent(file);
      if (!content || isOneOf(file, this.options.inputs)) return [];
      if (!isOwn(file, content)) return [file];
      this.remove(path);
      return [];
    });
  }

  /** Also removes the folders that this leaves empty. */
  private remove(path: string): void {
    try {
      rmSync(join(this.folder, path), { force: true });
    } catch (error) {
      throw new EnvironmentError(`cannot remove ${join(this.folder, path)}: ${messageOf(error)}`);
    }
    try {
      for (let parent = dirname(path); parent !== '.'; parent = dirname(parent))
        rmdirSync(join(this.folder, parent));
    } catch {
      // The folder holds other files.
    }
  }
}

/** The plain files at these paths within a folder. */
export function readExisting(folder: string, paths: Iterable<string>): [path: string, content: Buffer][] {
  return [...paths].filter(isWithin).flatMap((path): [string, Buffer][] => {
    const content = existingContent(join(folder, path));
    return content ? [[path, content]] : [];
  });
}
