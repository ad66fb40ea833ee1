import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Command } from 'commander';
import { InputError } from '../../support/errors.js';
import { packageFile } from '../../support/package-files.js';
import { example, JSON_OPTION, print, type OutputOptions } from '../output.js';
import { shellWord } from '../../support/shell-word.js';
import { writeOutputFile } from '../write-file.js';

const FILES = [
  { name: 'sweep.yaml', schema: 'sweep' },
  { name: 'models/depot.yaml', schema: 'model' },
];

function init(folder: string, options: OutputOptions): void {
  const files = FILES.map(({ name }) => join(folder, name));
  const taken = files.filter((file) => existsSync(file));
  if (taken.length > 0)
    throw new InputError(
      taken.map((file) => ({ file, cause: 'it exists, and init overwrites nothing; name another folder' })),
    );
  for (const { name, schema } of FILES) {
    const forEditors = `# yaml-language-server: $schema=${pathToFileURL(packageFile('dist/schemas', `${schema}.json`)).href}\n`;
    writeOutputFile(
      join(folder, name),
      forEditors + readFileSync(packageFile('examples/first-study', name), 'utf8'),
    );
  }
  print(
    options,
    { files },
    `Wrote ${files.join(' and ')}.\nNext: hullsweep run ${shellWord(join(folder, 'sweep.yaml'))}`,
  );
}

export function register(program: Command): void {
  program
    .command('init')
    .description('write a commented sweep file and a model to start from')
    .argument('[folder]', 'where to write them', '.')
    .option(...JSON_OPTION)
    .addHelpText('after', example('hullsweep init my-study'))
    .action(init);
}
