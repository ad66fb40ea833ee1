import type { Command } from 'commander';
import type { SweepHandle, SweepStatus } from '../client/api.js';
import { example, JSON_OPTION, print, type OutputOptions } from './output.js';
import { withSweepHandle } from './with-client.js';
import { SWEEP_ARGUMENT } from './with-sweep.js';

/** Changes a sweep, and prints how it then stands. */
export async function steer(
  name: string,
  options: OutputOptions,
  change: (sweep: SweepHandle) => Promise<SweepStatus>,
): Promise<void> {
  const { statusText, withWaitingNotes } = await import('./sweep-status.js');
  const status = await withSweepHandle(name, change);
  print(options, withWaitingNotes(status), statusText(status));
}

export function registerStateChange(
  program: Command,
  command: 'pause' | 'resume' | 'cancel',
  description: string,
): void {
  program
    .command(command)
    .description(description)
    .argument(...SWEEP_ARGUMENT)
    .option(...JSON_OPTION)
    .addHelpText('after', example(`hullsweep ${command} demo`))
    .action((name: string, options: OutputOptions) => steer(name, options, (sweep) => sweep[command]()));
}
