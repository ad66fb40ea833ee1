import type { Command } from 'commander';
import type { Database } from '../store/database.js';
import type { Sweep, SweepState } from '../store/sweeps.js';
import { InputError } from '../support/errors.js';
import { example, JSON_OPTION, print, type OutputOptions } from './output.js';
import { SWEEP_ARGUMENT, withSweep } from './with-sweep.js';

/** Changes a sweep in Postgres, tells its workflows, and prints how it then stands. `change` may give more to print. */
export async function steer(
  name: string,
  options: OutputOptions,
  change: (database: Database, sweep: Sweep) => Promise<object | void>,
): Promise<void> {
  const [{ wakeSweep }, { readStatus, statusText }] = await Promise.all([
    import('../client/wake-sweep.js'),
    import('./sweep-status.js'),
  ]);
  await withSweep(name, ['temporal'], async (sweep, services) => {
    if (sweep.state === 'imported')
      throw new InputError({ cause: `"${sweep.name}" holds imported results, and has no runs to steer` });
    if ((await services.database.prisma.sweepSolver.count({ where: { sweepId: sweep.id } })) === 0) {
      throw new InputError({
        cause: `"${sweep.name}" came from an archive, which may start nothing; to go on with it, run its sweep file`,
      });
    }
    const extra = await change(services.database, sweep);
    await wakeSweep(services, sweep.id);
    const status = await readStatus(services, sweep);
    print(options, { ...status, ...extra }, statusText(status));
  });
}

export function registerStateChange(
  program: Command,
  command: string,
  state: SweepState,
  description: string,
): void {
  program
    .command(command)
    .description(description)
    .argument(...SWEEP_ARGUMENT)
    .option(...JSON_OPTION)
    .addHelpText('after', example(`hullsweep ${command} demo`))
    .action((name: string, options: OutputOptions) =>
      steer(name, options, async (database, sweep) =>
        (await import('../store/sweeps.js')).setSweepState(database, sweep.id, state),
      ),
    );
}
