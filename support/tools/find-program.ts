import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { EnvironmentError } from '../errors.js';

function isProgram(file: string): boolean {
  try {
    if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return false;
    accessSync(file, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The absolute path that a shell in `folder` would run for `name`, or null. */
export function findProgram(name: string, folder = '.'): string | null {
  const places = name.includes('/') ? [''] : (process.env.PATH ?? '').split(delimiter);
  return places.map((place) => resolve(folder, place, name)).find(isProgram) ?? null;
}

/** The program that an environment variable names, or null if it is unset. */
export function namedProgram(setting: string): string | null {
  const named = process.env[setting];
  if (!named) return null;
  const found = findProgram(named);
  if (found) return found;
  throw new EnvironmentError(
    `${setting} names "${named}", which is not a program that can run: correct or unset it`,
  );
}
