import type { Command } from 'commander';
import type { Filter } from '../analysis/comparable/filter.js';
import { collect } from './flags.js';

/** What the flags of `addFilterFlags` leave in a command's options. */
export interface FilterFlags extends Filter {
  readonly method?: readonly string[];
}

/** The live page's filters, as flags. */
export function addFilterFlags(command: Command): Command {
  return command
    .optionsGroup('Filters (repeat a flag to keep several values):')
    .option('--family <name>', 'only instances of this family', collect)
    .option('--parameter <key=value>', 'only instances with this value of a parameter', collect)
    .option('--reformulation <name>', 'only this reformulation', collect)
    .option('--method <name>', 'the same as --reformulation', collect)
    .option('--solver <name>', 'only this solver', collect)
    .option('--epsilon <value>', 'of the runs that have an ε, only those with this one', collect)
    .option(
      '--option <key=value>',
      "only runs with this value of a solver's or reformulation's option",
      collect,
    )
    .optionsGroup('Options:');
}

export function filterOf(flags: FilterFlags): Filter {
  const { family, parameter, reformulation = [], method = [], solver, epsilon, option } = flags;
  return { family, parameter, reformulation: [...reformulation, ...method], solver, epsilon, option };
}
