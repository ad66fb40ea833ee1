import type { Command } from 'commander';
import { BUILD_TIME_CHOICES, type BuildTimeChoice } from '../../analysis/times.js';
import { addFilterFlags, type FilterFlags, filterOf } from '../filter-flags.js';
import { collect } from '../flags.js';
import { example, JSON_OPTION, print, type OutputOptions } from '../output.js';
import { SWEEP_ARGUMENT, withSweep } from '../with-sweep.js';

interface Options extends OutputOptions, FilterFlags {
  out?: string;
  buildTime: BuildTimeChoice;
  baseline?: string;
  instance?: string[];
}

async function report(name: string, options: Options): Promise<void> {
  const [{ writeReport }, { fileStem }] = await Promise.all([
    import('../../dashboards/report/write-report.js'),
    import('../../dashboards/report/file-names.js'),
  ]);
  const { buildTime, baseline, instance } = options;
  const written = await withSweep(name, [], (sweep, { database }) =>
    writeReport(database, sweep, options.out ?? `${fileStem(name)}-report`, {
      buildTime,
      baseline,
      instances: instance,
      filter: filterOf(options),
    }),
  );
  const beside = `${written.files.length - 1} files of figures, LaTeX and CSV are beside it.`;
  print(options, written, [...written.notes, `Report: ${written.htmlFile}`, beside].join('\n'));
}

export function register(program: Command): void {
  const command = program.command('report');
  command
    .description("write a sweep's figures and tables as HTML, SVG, PDF, LaTeX and CSV")
    .argument(...SWEEP_ARGUMENT)
    .option('--out <folder>', 'where to write (default: NAME-report)')
    .addOption(
      command
        .createOption('--build-time <choice>', "count building in the time; auto: when over 1% of an arm's")
        .choices(BUILD_TIME_CHOICES)
        .default('auto'),
    )
    .option('--baseline <reformulation>', 'what speed ratios compare with (default: bigm)')
    .option('--instance <name>', 'write the table of this instance (default: up to 100 of them)', collect)
    .option(...JSON_OPTION)
    .addHelpText(
      'after',
      example(
        'hullsweep report demo --out paper/results',
        'hullsweep report demo --family kmeans --solver scip --build-time exclude',
      ),
    )
    .action(report);
  addFilterFlags(command);
}
