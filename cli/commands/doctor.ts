import type { Command } from 'commander';
import { example, JSON_OPTION, print, table, type OutputOptions } from '../output.js';

export function register(program: Command): void {
  program
    .command('doctor')
    .summary('say what is installed, working and missing, and how to mend it')
    .description(
      'Says what is installed, working and missing, and how to mend it. It asks of the services what a sweep does: ' +
        'it stores and judges a run, writes, reads and deletes a file, and runs a workflow.',
    )
    .option('--install', 'first fetch every tool into the cache, for nodes without a network')
    .option(...JSON_OPTION)
    .addHelpText('after', example('hullsweep doctor --install'))
    .action(async (options: OutputOptions & { install?: boolean }) => {
      const [{ diagnose }, { closeSolvers }] = await Promise.all([
        import('../../infra/doctor/diagnose.js'),
        import('../../solvers/solve.js'),
      ]);
      const checks = await diagnose(options.install ?? false, async (services) =>
        (await import('../../worker/try-workflow.js')).tryWorkflow(services),
      ).finally(closeSolvers);
      const ok = checks.every(({ state }) => state !== 'broken');
      print(
        options,
        { ok, checks },
        table(
          checks.map(({ name, state, detail }) => [state, name, detail]),
          3,
        ),
      );
      if (!ok) process.exitCode = 1;
    });
}
