/** An instance of a sweep: a `gdp/1` model, or a flat solver file. */
import { basename } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { codeOf, InputError, messageOf } from '../support/errors.js';
import { sha256 } from '../support/hash.js';
import { unknownName } from '../support/nearest-name.js';
import { decodeText, MAX_FILE_BYTES } from '../support/text-file.js';
import { readLp } from './formats/read-lp.js';
import { readMps } from './formats/read-mps.js';
import { isBinaryNl, readNl } from './formats/read-nl.js';
import type { Reading } from './formats/reading.js';
import type { DisjunctRowKinds, Model, Sense } from './model.js';
import { modelHash } from './model-hash.js';
import { parseModel } from './read-model.js';
import { disjunctRowKinds } from './row-kinds.js';

const FLAT_READERS = { nl: readNl, lp: readLp, mps: readMps };
export type FlatFormat = keyof typeof FLAT_READERS;

const ENDINGS = ['.yaml', '.yml', '.json', '.nl', '.lp', '.mps'];

export interface FlatFile {
  readonly format: FlatFormat;
  /** Unzipped; text is in UTF-8 with `\n` line ends. */
  readonly bytes: Uint8Array;
  /** False when solvers would read these bytes differently, so that each must be given our reading instead. */
  readonly portable: boolean;
}

export interface Instance {
  /** The file's stem. */
  readonly name: string;
  readonly hash: string;
  readonly sense: Sense;
  readonly rowKinds: DisjunctRowKinds;
  /** Null for a flat file that uses what a model cannot hold. */
  readonly model: Model | null;
  /** Why `model` is null, and so why no point of this instance can be checked. */
  readonly uncheckedReason: string | null;
  readonly flat: FlatFile | null;
}

function unzip(bytes: Uint8Array, file: string): Uint8Array {
  // Browsers unzip a download and keep its name.
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  const tooLarge = `unzipped, the file is larger than the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB`;
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_FILE_BYTES });
  } catch (error) {
    const cause =
      codeOf(error) === 'ERR_BUFFER_TOO_LARGE' ? tooLarge : `cannot unzip it: ${messageOf(error)}`;
    throw new InputError({ file, cause });
  }
}

function readFlat(bytes: Uint8Array, file: string, format: FlatFormat): [Reading, Uint8Array] {
  if (format === 'nl' && isBinaryNl(bytes)) return [readNl(bytes, file), bytes];
  const text = decodeText(bytes, file);
  // SCIP refuses a .nl file whose last line has no end.
  const clean = Buffer.from(text.endsWith('\n') ? text : `${text}\n`);
  return [FLAT_READERS[format](text, file), clean.equals(bytes) ? bytes : clean];
}

function flatInstance(name: string, unzipped: Uint8Array, file: string, format: FlatFormat): Instance {
  const [reading, bytes] = readFlat(unzipped, file, format);
  const common = { name, hash: sha256(unzipped), rowKinds: { nonlinear: false, nonPolynomial: false } };
  if (!reading.program) {
    const flat = { format, bytes, portable: true };
    return { ...common, sense: reading.sense, model: null, uncheckedReason: reading.reason, flat };
  }
  if (reading.program.variables.length === 0)
    throw new InputError({ file, cause: 'the model has no variables' });
  const model = { name, ...reading.program, disjunctions: [], logic: [] };
  const flat = { format, bytes, portable: reading.portable };
  return { ...common, sense: model.sense, model, uncheckedReason: null, flat };
}

export function instanceOfModel(model: Model, name = model.name): Instance {
  let hash: string | undefined;
  return {
    name,
    // It costs as much as a reformulation, and only a sweep's plan asks for it.
    get hash() {
      return (hash ??= modelHash(model));
    },
    sense: model.sense,
    rowKinds: disjunctRowKinds(model),
    model,
    uncheckedReason: null,
    flat: null,
  };
}

/** Reads a file by its ending: `.yaml`, `.yml`, `.json`, `.nl`, `.lp` or `.mps`, each also with `.gz`. */
export function readInstance(bytes: Uint8Array, fileName: string): Instance {
  const unzippedName = basename(fileName).replace(/\.gz$/i, '');
  const dot = unzippedName.lastIndexOf('.');
  const ending = dot === -1 ? '' : unzippedName.slice(dot).toLowerCase();
  if (!ENDINGS.includes(ending)) {
    throw new InputError({ file: fileName, cause: unknownName('file ending', ending, ENDINGS) });
  }
  const [name, format, unzipped] = [unzippedName.slice(0, dot), ending.slice(1), unzip(bytes, fileName)];
  if (format in FLAT_READERS) return flatInstance(name, unzipped, fileName, format as FlatFormat);
  return instanceOfModel(parseModel(decodeText(unzipped, fileName), fileName), name);
}
