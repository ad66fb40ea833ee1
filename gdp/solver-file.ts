/** From an instance to the files that a solver reads. */
import { InputError, UnsupportedError } from '../support/errors.js';
import { unknownName } from '../support/nearest-name.js';
import { type FormatName, writeProgram, type WrittenProgram } from './formats/index.js';
import type { FlatFile, Instance } from './instance.js';
import type { Model, Program } from './model.js';
import {
  DEFAULT_EPSILON,
  findReformulation,
  type Reformulation,
  REFORMULATION_NAMES,
} from './reformulations/index.js';
import { dropIntegrality } from './relax.js';
import type { SolverCapabilities } from './solver-capabilities.js';

export interface SolverFileRequest {
  readonly reformulation: string;
  readonly epsilon: number | null;
  readonly relax: boolean;
  /** What the solver reads, in order of preference. */
  readonly formats: readonly FormatName[];
  /** When absent, the solver takes all that its formats can hold. */
  readonly capabilities?: SolverCapabilities | undefined;
}

/** Plain data, so that it can cross to another thread. */
export interface SolverFile {
  readonly format: FormatName;
  /** The first is `model.<format>`; `.nl` has its names in `model.col` and `model.row`. */
  readonly files: { readonly name: string; readonly content: string | Uint8Array }[];
  /** In the file's order. `original` is the name in the instance's model, null for an added variable. */
  readonly columns: { readonly name: string; readonly original: string | null }[] | null;
  readonly rowPaths: Record<string, number>;
}

export function reformulationNamed(name: string): Reformulation {
  const reformulation = findReformulation(name);
  if (reformulation) return reformulation;
  throw new InputError({ cause: unknownName('reformulation', name, REFORMULATION_NAMES) });
}

function nameFiles(columns: readonly { name: string }[], rowNames: readonly string[]): SolverFile['files'] {
  return [
    { name: 'model.col', content: `${columns.map(({ name }) => name).join('\n')}\n` },
    { name: 'model.row', content: `${rowNames.join('\n')}\n` },
  ];
}

function asItIs({ format, bytes }: FlatFile, model: Model | null): SolverFile {
  const files: SolverFile['files'] = [{ name: `model.${format}`, content: bytes }];
  if (model && format === 'nl') {
    files.push(...nameFiles(model.variables, [...model.rows.map(({ name }) => name), 'objective']));
  }
  const columns = model?.variables.map(({ name }) => ({ name, original: name })) ?? null;
  return { format, files, columns, rowPaths: {} };
}

function writeFirstThatHolds(program: Program, formats: readonly FormatName[]): [FormatName, WrittenProgram] {
  let firstRefusal: UnsupportedError | undefined;
  for (const format of formats) {
    try {
      return [format, writeProgram(program, format)];
    } catch (error) {
      if (!(error instanceof UnsupportedError)) throw error;
      firstRefusal ??= error;
    }
  }
  throw firstRefusal ?? new UnsupportedError('the solver reads no format');
}

function whyNotAsItIs({ reformulation, relax, formats }: SolverFileRequest): string {
  if (relax) return 'relaxed';
  if (reformulationNamed(reformulation).name !== 'none') return 'reformulated; use "none"';
  return `converted to .${formats.join(' or .')}`;
}

/** Throws `UnsupportedError` when the reformulation, or every one of the formats, cannot hold the instance. */
export function buildSolverFile(instance: Instance, request: SolverFileRequest): SolverFile {
  const { model, flat } = instance;
  const { epsilon, relax, formats } = request;
  const reformulation = reformulationNamed(request.reformulation);
  if (flat?.portable && reformulation.name === 'none' && !relax && formats.includes(flat.format)) {
    return asItIs(flat, model);
  }
  if (!model)
    throw new UnsupportedError(`${instance.uncheckedReason}, so it cannot be ${whyNotAsItIs(request)}`);

  const { program, rowPaths } = reformulation.apply(model, { epsilon: epsilon ?? DEFAULT_EPSILON });
  const [format, written] = writeFirstThatHolds(relax ? dropIntegrality(program) : program, formats);
  const { columns, rowNames } = written;
  const content = written.bytes ?? written.content;
  return {
    format,
    files: [{ name: `model.${format}`, content }, ...(rowNames ? nameFiles(columns, rowNames) : [])],
    columns: columns.map(({ name, variable }) => ({
      name,
      original: model.variables[variable]?.name ?? null,
    })),
    rowPaths,
  };
}
