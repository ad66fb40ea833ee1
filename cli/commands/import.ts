import type { Command } from 'commander';
import type { ImportOptions } from '../../exchange/import/settings.js';
import { InputError } from '../../support/errors.js';
import { collect } from '../flags.js';
import { count, example, JSON_OPTION, type OutputOptions, print, say } from '../output.js';

type Options = ImportOptions & OutputOptions;

interface Imported {
  readonly name: string;
  readonly state: string;
  readonly instances: number;
  readonly runs: number;
  readonly notes: readonly string[];
}

async function importTable(file: string, options: Options): Promise<Imported> {
  const { readResults } = await import('../../exchange/import/read-results.js');
  const results = readResults(file, options);
  const { withServices } = await import('../../infra/services.js');
  const { saveResults } = await import('../../exchange/import/save-results.js');
  await withServices(['database'], ({ database }) => saveResults(database, results));
  const { name, instances, runs, notes } = results;
  return { name, state: 'imported', instances: instances.length, runs: runs.length, notes };
}

async function importArchive(file: string, options: Options): Promise<Imported> {
  const misplaced = Object.keys(options).filter((option) => option !== 'name' && option !== 'json');
  if (misplaced.length > 0) {
    throw new InputError({ file, cause: 'an archive holds its own settings, and takes only --name' });
  }
  const { checkArchive } = await import('../../exchange/archive/check-archive.js');
  const checked = await checkArchive(file, options.name);
  const { withServices } = await import('../../infra/services.js');
  const { restoreSweep } = await import('../../exchange/archive/restore-sweep.js');
  return withServices(['database', 'artifacts'], (store) => restoreSweep(store, checked));
}

async function importFile(file: string, options: Options): Promise<void> {
  const { isArchive } = await import('../../exchange/archive/entries.js');
  const imported = await (isArchive(file) ? importArchive : importTable)(file, options);
  const { name, runs, instances, notes } = imported;
  for (const note of notes) say(`note: ${note}`);
  print(options, imported, `Imported ${name}: ${count(runs, 'run')} on ${count(instances, 'instance')}.`);
}

export function register(program: Command): void {
  program
    .command('import')
    .description('make a sweep of results measured elsewhere, or of an archive written by export')
    .argument('<file>', 'a CSV, TSV, xlsx or GAMS trace file, or an archive')
    .option('--name <name>', "the new sweep's name (default: the file's, or the archived sweep's)")
    .option('--time-limit <time>', 'the limit that the runs had, unless a timeLimit column gives it')
    .option('--sense <sense>', 'minimize (the default) or maximize, unless a sense column gives it')
    .option('--references <file>', 'a .solu file of known optima')
    .option('--column <ours=theirs>', 'read a column under another heading; repeatable', collect)
    .option('--status <ours=theirs>', 'read another spelling of a status; repeatable', collect)
    .option('--decimal <mark>', 'point or comma, where the numbers do not show which')
    .option('--sheet <name>', 'the sheet of a workbook that has several with results')
    .option(...JSON_OPTION)
    .addHelpText(
      'after',
      example(
        'hullsweep import results.csv --name kmeans --time-limit 300',
        'hullsweep import runs.xlsx --time-limit 1h --column seconds="Wall (s)" --status timeout=TL',
        'hullsweep import demo.tar.gz',
      ),
    )
    .action(importFile);
}
