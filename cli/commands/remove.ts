import type { Command } from 'commander';
import { count, example, JSON_OPTION, type OutputOptions, print } from '../output.js';
import { SWEEP_ARGUMENT, withSweep } from '../with-sweep.js';

async function remove(name: string, options: OutputOptions): Promise<void> {
  const { removeSweep } = await import('../../store/remove-sweep.js');
  const removed = await withSweep(name, ['artifacts'], (sweep, store) => removeSweep(store, sweep));
  const { runs, files, sharedRuns } = removed;
  const kept =
    sharedRuns > 0 ? ` Kept ${count(sharedRuns, 'run')} that other sweeps use or may use again.` : '';
  const text = `Removed ${name}: ${count(runs, 'run')} and ${count(files, 'file')}.${kept}`;
  print(options, { name, ...removed }, text);
}

export function register(program: Command): void {
  program
    .command('remove')
    .description('delete a sweep, with the runs and files that no other sweep has ever planned')
    .argument(...SWEEP_ARGUMENT)
    .option(...JSON_OPTION)
    .addHelpText('after', example('hullsweep remove demo'))
    .action(remove);
}
