import { existsSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import { InputError } from '../../support/errors.js';
import { count, example, JSON_OPTION, type OutputOptions, print } from '../output.js';
import { SWEEP_ARGUMENT, withSweep } from '../with-sweep.js';

async function exportArchive(name: string, options: OutputOptions & { out: string }): Promise<void> {
  if (/(^|\/)$/.test(options.out) || (existsSync(options.out) && !statSync(options.out).isFile())) {
    throw new InputError({ place: '--out', cause: 'name a plain file, such as sweep.tar.gz' });
  }
  const { exportSweep } = await import('../../exchange/archive/export-sweep.js');
  const written = await withSweep(name, ['artifacts'], (sweep, store) =>
    exportSweep(store, sweep, options.out),
  );
  const contents = `${count(written.runs, 'run')} and ${count(written.files, 'file')}`;
  print(options, { name, file: options.out, ...written }, `Wrote ${options.out}: ${contents}.`);
}

export function register(program: Command): void {
  program
    .command('export')
    .description('write a whole sweep, with its models, logs and solutions, to one archive')
    .argument(...SWEEP_ARGUMENT)
    .requiredOption('--out <file>', 'the archive, a gzipped tar file that import reads')
    .option(...JSON_OPTION)
    .addHelpText('after', example('hullsweep export demo --out demo.tar.gz'))
    .action(exportArchive);
}
