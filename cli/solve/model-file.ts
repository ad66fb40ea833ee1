import { existsSync } from 'node:fs';
import { readColumnNames, readInstance, type Instance } from '../../gdp/instance.js';
import type { ModelSource } from '../../gdp/model-source.js';
import { InputError } from '../../support/errors.js';
import { readUserFile } from '../../support/text-file.js';
import { PYTHON_TARGET } from '../../user-code/code.js';

export type ModelFile = Omit<ModelSource, 'id'>;

export const namesBuilder = (word: string): boolean => PYTHON_TARGET.test(word) && !existsSync(word);

const isSweep = (file: string, bytes: Buffer): boolean =>
  /\.(ya?ml|json)$/i.test(file) &&
  /(^|[{,])\s*["']?instances["']?\s*:/m.test(bytes.toString('latin1', 0, 2 ** 16).replace(/[^\n -~]/g, ''));

/** Reads the model that a command was given, and says so when the file is something else. */
export function readModelFile(
  file: string,
  words: readonly string[],
): { model: ModelFile; instance: Instance } {
  if (/\.py$/i.test(file))
    throw new InputError({ file, cause: `name the function that builds the model, as in ${file}:build` });
  if (words.length > 0)
    throw new InputError({
      cause: `one model is taken at a time, and only a Python function takes arguments; "${words[0]}" is too much`,
    });
  const [bytes, columnNames] = [readUserFile(file), readColumnNames(file)];
  try {
    return {
      model: { fileName: file, bytes, columnNames },
      instance: readInstance(bytes, file, { columnNames }),
    };
  } catch (error) {
    if (!isSweep(file, bytes)) throw error;
    throw new InputError({ file, cause: 'this is a sweep, not a model; run it with "hullsweep run"' });
  }
}
