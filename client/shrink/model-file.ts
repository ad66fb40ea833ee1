/** Writes a reduced model as an instance's file, so that a trial is solved and checked like any other run. */
import { type FormatName, writeProgram } from '../../gdp/formats/index.js';
import { type Instance, readInstance } from '../../gdp/instance.js';
import type { Model } from '../../gdp/model.js';
import { documentNames, documentOf, modelText } from '../../gdp/write-model.js';
import { UnsupportedError } from '../../support/errors.js';

/** A value for each variable, by name. */
export type Point = ReadonlyMap<string, number>;

export interface ModelFile {
  readonly source: { readonly fileName: string; readonly bytes: Uint8Array };
  /** As it is read back from `source`. */
  readonly instance: Instance & { readonly model: Model };
  /** From the name of a variable in the reduced model to its name in the file. A format may not allow every name. */
  readonly names: ReadonlyMap<string, string>;
}

export const SMALL_MODEL = 'small-model';

const FLAT_FORMATS = ['lp', 'mps', 'nl'] as const;

function readBack(fileName: string, content: string, names: (model: Model) => [string, string][]): ModelFile {
  const bytes = Buffer.from(content);
  const instance = readInstance(bytes, fileName);
  const { model } = instance;
  if (!model) throw new UnsupportedError(String(instance.uncheckedReason));
  return { source: { fileName, bytes }, instance: { ...instance, model }, names: new Map(names(model)) };
}

/** A `gdp/1` file. */
export function disjunctiveFile(model: Model): ModelFile {
  const names = documentNames(model.variables);
  const text = modelText(documentOf({ ...model, name: SMALL_MODEL }), 'json');
  return readBack(`${SMALL_MODEL}.json`, text, () => model.variables.map(({ name }, i) => [name, names[i]!]));
}

function writtenAs(model: Model, format: FormatName): ModelFile {
  const { content, columns } = writeProgram({ ...model, name: SMALL_MODEL }, format);
  return readBack(`${SMALL_MODEL}.${format}`, content, ({ variables }) =>
    // A .nl file has no names, only an order. A column that the writer added stands for no variable.
    columns.flatMap(({ name, variable }, position): [string, string][] => {
      const own = model.variables[variable];
      return own ? [[own.name, format === 'nl' ? variables[position]!.name : name]] : [];
    }),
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
export function inFile({ names }: ModelFile, point: Point): Point {
  return new Map([...names].flatMap(([own, name]) => (point.has(own) ? [[name, point.get(own)!]] : [])));
}

export function fromFile({ names }: ModelFile, point: Point): Point {
  return new Map([...names].flatMap(([own, name]) => (point.has(name) ? [[own, point.get(name)!]] : [])));
}
