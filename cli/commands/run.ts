import { Option, type Command } from 'commander';
import { slotsOption } from '../flags.js';
import { example, JSON_OPTION } from '../output.js';
import type { RunOptions } from '../run/options.js';

export function register(program: Command): void {
  program
    .command('run')
    .summary('run a sweep to the end, print its outcomes and write its report')
    .description(
      'Runs what a sweep still lacks, prints the outcome table and writes the report. After any interruption, run it again.',
    )
    .argument('<sweep-file>', 'the sweep, in YAML or JSON')
    .addOption(slotsOption(0))
    .option('--fresh', 'measure every run again; the earlier measurements are kept')
    .option('--detach', 'return once the sweep has started, and go on in the background')
    .addOption(new Option('--follow-stored').hideHelp())
    .option(...JSON_OPTION)
    .addHelpText('after', example('hullsweep run study.yaml --slots 4'))
    .action(async (file: string, options: RunOptions) => {
      if (options.followStored)
        return (await import('../run/follow-run.js')).followDetachedRun(file, options);
      await (await import('../run/start.js')).runSweep(file, options);
    });
}
