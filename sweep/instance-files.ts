import { existsSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { globSync } from 'tinyglobby';
import { INSTANCE_ENDINGS, readColumnNames, readInstance, type ReadOptions } from '../gdp/instance.js';
import { InputError } from '../support/errors.js';
import { sha256 } from '../support/hash.js';
import { readUserFile } from '../support/text-file.js';
import { isFile } from '../user-code/program-files.js';
import type { FileInstance } from './definition.js';

/** As a user would type it from where they stand. */
export function shownPath(file: string): string {
  const fromHere = relative('.', file);
  return fromHere.startsWith('../..') ? file : fromHere;
}

/** A name that exists is taken as it is, so that `model[1].yaml` needs no escaping. */
export function matchFiles(pattern: string, folder: string): string[] {
  const literal = resolve(folder, pattern);
  if (isFile(literal)) return [literal];
  return pattern.trim() === ''
    ? []
    : globSync(pattern, { cwd: folder, absolute: true, expandDirectories: false }).sort();
}

export function whyNoMatch(pattern: string, folder: string): string {
  if (pattern.trim() === '' || !existsSync(resolve(folder, pattern)))
    return `"${pattern}" matches no file in ${folder}`;
  const names = globSync('*', { cwd: resolve(folder, pattern) });
  const ending = INSTANCE_ENDINGS.find((known) => names.some((name) => name.endsWith(known))) ?? '';
  return `"${pattern}" is a folder; to take the files in it, write "${join(pattern, `*${ending}`)}"`;
}

export function readFileInstance(file: string, options: Omit<ReadOptions, 'columnNames'>): FileInstance {
  const shown = shownPath(file);
  if (/\.py$/i.test(file) && !options.anyFormat)
    throw new InputError({
      file: shown,
      cause: 'a Python file builds instances as { pyomo: FILE.py:FUNCTION }',
    });
  const columnNames = readColumnNames(shown);
  const { name, hash, sense, rowKinds, model } = readInstance(readUserFile(shown), shown, {
    ...options,
    columnNames,
  });
  return {
    name: name.normalize('NFC'),
    familyName: null,
    values: {},
    hash,
    sense,
    rowKinds,
    hasDisjunctions: (model?.disjunctions.length ?? 0) > 0,
    file,
    columnNamesHash: columnNames ? sha256(columnNames) : null,
  };
}
