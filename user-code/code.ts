/**
 * The one description of a user's code, whether it builds, reformulates or solves: its files, its entry, its variables
 * and its packages. It is plain JSON, from which a worker runs the code without the user's folder.
 *
 * Its keys are stored and hashed into runs' identities, so a new key must be absent where it has no content.
 */
import type { Variables } from '../solvers/environment.js';

/** What travels to a worker through the store. */
export interface Bundle extends Variables {
  /** By path from the sweep file's folder, the SHA-256 of each. */
  readonly files: Readonly<Record<string, string>>;
  /** The paths of files that it needs and that may not travel. */
  readonly withheld?: readonly string[];
}

/** What does not travel, so that a worker needs its own. */
export interface Packages {
  /** A hash of the installed Python packages that the entry names, or of a program that does not travel. */
  readonly installed?: string | null;
  readonly pyomoVersion?: string;
}

interface PythonEntry {
  /** The folders that its modules are imported from, relative to the sweep file's folder. */
  readonly paths: readonly string[];
}

/** `models.py:build` or `package.module:function`. */
export const PYTHON_TARGET = /^(.+\.py|[\p{L}_][\p{L}\p{N}_.]*):([\p{L}_][\p{L}\p{N}_.]*)$/u;

export interface FunctionEntry extends PythonEntry {
  /** It matches `PYTHON_TARGET`. */
  readonly target: string;
}

export interface TransformationEntry extends PythonEntry {
  /** A name in Pyomo's `TransformationFactory`, or a function that changes a model in place. */
  readonly transformation: string;
  readonly imports: readonly string[];
}

export interface ModuleEntry {
  readonly module: string;
}

export interface CommandEntry {
  /** The program and its arguments, with placeholders. */
  readonly command: readonly string[];
}

/** Where the code starts. */
export type Entry = FunctionEntry | TransformationEntry | ModuleEntry | CommandEntry;

export type Code<Start extends Entry = Entry> = Bundle & Start & Packages;
