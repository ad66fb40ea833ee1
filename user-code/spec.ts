/** A user's reformulation as it is stored: plain JSON that a worker can build from without the user's folder. */
import type { ParameterValues } from '../gdp/families/index.js';
import { variablesOf, withoutPassEnv, type Variables } from '../solvers/environment.js';
import { canonicalJson, sha256 } from '../support/hash.js';
import type { JsonObject } from '../support/json-value.js';

/** The files that travel through the store: by path from the sweep file's folder, the SHA-256 of each. */
export type CodeFiles = Readonly<Record<string, string>>;

/** What a builder and a reformulation have in common. */
export interface Code extends Variables {
  readonly files: CodeFiles;
  /** The paths of files that it needs and that may not travel. It is absent when there is none. */
  readonly withheld?: readonly string[];
}

export interface PythonCode extends Code {
  /** The folders that its modules are imported from, relative to the sweep file's folder. */
  readonly paths: readonly string[];
  /** A hash of the installed packages that the entry names. They do not travel, so workers need their own. */
  readonly installed: string | null;
}

/** One call of a user's function that builds a Pyomo model. */
export interface BuilderCall extends PythonCode {
  /** `file.py:function` or `package.module:function`. */
  readonly target: string;
  readonly arguments: JsonObject;
  /** The hash of the model that the call gave when the sweep was read. */
  readonly instanceId: string;
}

interface CommonSpec extends Code {
  readonly options: JsonObject;
  /** Any label that the sweep file gives, for changes that the files do not show. */
  readonly version: string | null;
  /** The sweep's `limits.build`. */
  readonly buildSeconds: number | null;
}

export interface PyomoSpec extends CommonSpec, PythonCode {
  readonly kind: 'pyomo';
  /** A name in Pyomo's `TransformationFactory`, or a function that changes a model in place. */
  readonly transformation: string;
  readonly imports: readonly string[];
  readonly pyomoVersion: string;
  /** Set for an instance that came from a builder. */
  readonly builder?: BuilderCall;
}

export interface ModuleSpec extends CommonSpec {
  readonly kind: 'module';
  readonly module: string;
}

export const OUTPUT_FORMATS = ['lp', 'mps', 'nl', 'json'] as const;

export interface CommandSpec extends CommonSpec {
  readonly kind: 'command';
  readonly command: readonly string[];
  /** The format of `{out}`. */
  readonly format: (typeof OUTPUT_FORMATS)[number];
  /** A hash of a program that does not travel: one on the PATH, or named by an absolute path. */
  readonly installed: string | null;
  /** The values of the placeholders for the instance's name and parameters that the command uses. */
  readonly instanceFacts?: ParameterValues;
}

export type ReformulationSpec = PyomoSpec | ModuleSpec | CommandSpec;

const ID_PREFIX = 'user:';

/** Raise it when hullsweep would build another file from the same spec. */
export const USER_REFORMULATION_VERSION = 1;

/** What `runs.reformulation` holds in place of a built-in name. Names, labels and `passEnv` are not part of it. */
export function reformulationId(spec: ReformulationSpec): string {
  const builder = spec.kind === 'pyomo' && spec.builder ? withoutPassEnv(spec.builder) : undefined;
  return ID_PREFIX + sha256(canonicalJson({ ...withoutPassEnv(spec), builder }));
}

export const isUserReformulation = (reformulation: string): boolean => reformulation.startsWith(ID_PREFIX);

/** The reformulation's own files and its builder's. */
export const filesOf = (spec: ReformulationSpec): CodeFiles => ({
  ...(spec.kind === 'pyomo' && spec.builder?.files),
  ...spec.files,
});

/** A builder is called again in the process of the transformation, which therefore has the variables of both. */
export const allVariablesOf = (spec: ReformulationSpec): Variables =>
  variablesOf((spec.kind === 'pyomo' && spec.builder) || {}, spec);

/** A short time limit must still leave Python the time to import Pyomo on a busy machine. */
export const defaultBuildSeconds = (timeLimit: number): number => Math.max(timeLimit, 30);
