import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError } from '../../support/errors.js';
import { decodeText, MAX_FILE_BYTES } from '../../support/text-file.js';
import type { Claim } from '../adapter.js';

/** A solver wrote something that is not a whole result. */
export class BadResult extends Error {}

/** Null when the solver wrote no such file. */
export function readResultFile(file: string, parse: (text: string) => Claim): Claim | null {
  const found = statSync(file, { throwIfNoEntry: false });
  if (!found) return null;
  try {
    if (!found.isFile() || found.size > MAX_FILE_BYTES)
      throw new BadResult('it is not a file, or is too large');
    return parse(decodeText(readFileSync(file), basename(file)));
  } catch (error) {
    if (error instanceof InputError) return { status: 'error', reason: `${basename(file)} is not text` };
    if (error instanceof BadResult) return { status: 'error', reason: `${basename(file)}: ${error.message}` };
    throw error;
  }
}

/** Fortran writes `1D-3`. */
export function parseNumber(text: string | undefined, what: string): number {
  const value = text?.trim() ? Number(text.replace(/d/i, 'e')) : NaN;
  if (Number.isFinite(value)) return value;
  throw new BadResult(
    text?.trim()
      ? `${what} is ${JSON.stringify(text.slice(0, 40))}, not a finite number`
      : `it ends before ${what}`,
  );
}
