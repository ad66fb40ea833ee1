import { Option, type Command } from 'commander';
import { formatResults, RESULT_FORMATS, type ResultFormat } from '../../exchange/export/format-results.js';
import type { RowChoice } from '../../store/result-rows.js';
import { count, example, JSON_OPTION, say, type OutputOptions } from '../output.js';
import { SWEEP_ARGUMENT, withSweep } from '../with-sweep.js';

interface Options extends OutputOptions, RowChoice {
  readonly format: ResultFormat;
}

export function register(program: Command): void {
  program
    .command('results')
    .description('print one row for each run of a sweep')
    .argument(...SWEEP_ARGUMENT)
    .addOption(
      new Option('--format <format>', 'trace is the GAMS trace file that PAVER reads')
        .choices(RESULT_FORMATS)
        .default('csv'),
    )
    .option('--pending', 'also the runs that have no result yet')
    .option('--earlier', 'also the measurements that --fresh or retry replaced')
    .option(...JSON_OPTION)
    .addHelpText('after', example('hullsweep results demo --format csv > demo.csv'))
    .action((name: string, options: Options) =>
      withSweep(name, [], async (sweep, { database }) => {
        const [{ readResultRows }, { readPools }] = await Promise.all([
          import('../../store/result-rows.js'),
          import('../../store/progress.js'),
        ]);
        const pending = (await readPools(database, sweep.id)).reduce((sum, pool) => sum + pool.pending, 0);
        if (pending > 0) say(`note: these results are partial, with ${count(pending, 'run')} pending`);
        process.stdout.write(
          formatResults(
            await readResultRows(database, sweep.id, options),
            options.json ? 'json' : options.format,
          ),
        );
      }),
    );
}
