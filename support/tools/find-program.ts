import { delimiter, resolve } from 'node:path';
import which from 'which';
import { EnvironmentError } from '../errors.js';

/** The absolute path that a shell in `folder` would run for `name`, or null. */
export function findProgram(name: string, folder = '.'): string | null {
  const path = (process.env.PATH ?? '').split(delimiter).map((place) => resolve(folder, place));
  const program = name.includes('/') ? resolve(folder, name) : name;
  return which.sync(program, { path: path.join(delimiter), nothrow: true });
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
