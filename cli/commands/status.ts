import type { Command } from 'commander';
import { example, JSON_OPTION, print, type OutputOptions } from '../output.js';
import { withSweep } from '../with-sweep.js';

async function showAll(options: OutputOptions): Promise<void> {
  const [{ withExistingServices }, { listSweeps }, { readStatus, statusText }] = await Promise.all([
    import('../../infra/services.js'),
    import('../../store/sweeps.js'),
    import('../sweep-status.js'),
  ]);
  await withExistingServices(['database'], async (services) => {
    const statuses = [];
    for (const sweep of await listSweeps(services.database)) statuses.push(await readStatus(services, sweep));
    print(options, statuses, statuses.map(statusText).join('\n') || 'There are no sweeps here yet.');
  });
}

export function register(program: Command): void {
  program
    .command('status')
    .description("show a sweep's progress, its workers and what it waits for")
    .argument('[name]', "the sweep's name; without it, every sweep")
    .option(...JSON_OPTION)
    .addHelpText('after', example('hullsweep status demo'))
    .action(async (name: string | undefined, options: OutputOptions) => {
      if (name === undefined) return showAll(options);
      const [{ readWorkers }, { readStatus, statusText, workersText }] = await Promise.all([
        import('../../store/running.js'),
        import('../sweep-status.js'),
      ]);
      await withSweep(name, [], async (sweep, services) => {
        const status = await readStatus(services, sweep);
        const workers = await readWorkers(services.database);
        print(options, { ...status, workers }, `${statusText(status)}\n${workersText(workers)}`);
      });
    });
}
