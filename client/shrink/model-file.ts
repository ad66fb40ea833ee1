/** Writes a reduced model as an instance's file, so that a trial is solved and checked like any other run. */
import { type FormatName, writeProgram } from '../../gdp/formats/index.js';
import { type Instance, readInstance } from '../../gdp/instance.js';
import type { Model } from '../../gdp/model.js';
import { documentNames, documentOf, modelText } from '../../gdp/write-model.js';
import { UnsupportedError } from '../../support/errors.js';

/** A value for each variable, by name. */
export type Point = ReadonlyMap<string, number>;

export interface ModelFile {
  readonly source: {
    readonly fileName: string;
    readonly bytes: Uint8Array;
    readonly columnNames?: Uint8Array | undefined;
  };
  /** As it is read back from `source`. */
  readonly instance: Instance & { readonly model: Model };
  /** From the name of a variable in the reduced model to its name in the file. A format may not allow every name. */
  readonly names: ReadonlyMap<string, string>;
}

export const SMALL_MODEL = 'small-model';

const FLAT_FORMATS = ['lp', 'mps', 'nl'] as const;

function readBack(source: ModelFile['source'], names: readonly (readonly [string, string])[]): ModelFile {
  const instance = readInstance(source.bytes, source.fileName, source);
  const { model } = instance;
  if (!model) throw new UnsupportedError(String(instance.uncheckedReason));
  return { source, instance: { ...instance, model }, names: new Map(names) };
}

/** A `gdp/1` file. */
export function disjunctiveFile(model: Model): ModelFile {
  const names = documentNames(model.variables);
  const bytes = Buffer.from(modelText(documentOf({ ...model, name: SMALL_MODEL }), 'json'));
  return readBack(
    { fileName: `${SMALL_MODEL}.json`, bytes },
    model.variables.map(({ name }, i) => [name, names[i]!]),
  );
}

function writtenAs(model: Model, format: FormatName): ModelFile {
  const { content, columns } = writeProgram({ ...model, name: SMALL_MODEL }, format);
  const columnNames =
    format === 'nl' ? Buffer.from(columns.map(({ name }) => `${name}\n`).join('')) : undefined;
  // A column that the writer added stands for no variable.
  const own = columns.filter(({ variable }) => variable in model.variables);
  return readBack(
    { fileName: `${SMALL_MODEL}.${format}`, bytes: Buffer.from(content), columnNames },
    own.map(({ name, variable }) => [model.variables[variable]!.name, name]),
  );
}

/** A solver file, in the `preferred` format if hullsweep writes that and it can hold the model. */
export function flatFile(model: Model, preferred: string): ModelFile {
  const formats = FLAT_FORMATS.toSorted((a, b) => Number(b === preferred) - Number(a === preferred));
  let refusal: unknown;
  for (const format of formats) {
    try {
      return writtenAs(model, format);
    } catch (error) {
      if (!(error instanceof UnsupportedError)) throw error;
      refusal ??= error;
    }
  }
  throw refusal;
}

/** A point of the reduced model, or of a larger one, under the file's names. */
export function inFile({ names, instance }: ModelFile, point: Point): Point {
  const own = new Set(names.values());
  // A writer may add a fixed variable, to carry the objective's constant.
  const added = instance.model.variables.filter(
    ({ name, lower, upper }) => !own.has(name) && lower === upper,
  );
  return new Map([
    ...added.map(({ name, lower }) => [name, lower] as const),
    ...[...names].flatMap(([from, to]) => (point.has(from) ? [[to, point.get(from)!] as const] : [])),
  ]);
}

export function fromFile({ names }: ModelFile, point: Point): Point {
  return new Map([...names].flatMap(([own, name]) => (point.has(name) ? [[own, point.get(name)!]] : [])));
}
