import type { Command } from 'commander';
import { wholeNumber } from '../flags.js';
import { example, JSON_OPTION } from '../output.js';
import type { ShrinkOptions } from '../shrink-run.js';

export function register(program: Command): void {
  program
    .command('shrink')
    .description("turn a wrong answer into a bug report, on a small model, for the solver's makers")
    .argument('<run>', "the run's id: the run column of results", wholeNumber(1, 2 ** 31 - 1))
    .requiredOption('--out <folder>', 'a new or empty folder; it always holds the best report so far')
    .option('--budget <time>', 'how long to search, such as 90, 30m or 02:00:00', '10m')
    .option('--resume', 'go on from the small model in the folder')
    .option('--witness <file>', 'a feasible point as JSON, if no stored point shows the answer wrong')
    .option(...JSON_OPTION)
    .addHelpText('after', example('hullsweep shrink 42 --out bug --budget 30m'))
    .action(async (run: number, options: ShrinkOptions) =>
      (await import('../shrink-run.js')).shrinkRun(run, options),
    );
}
