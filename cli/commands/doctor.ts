import type { Command } from 'commander';
import { example, JSON_OPTION, print, table, type OutputOptions } from '../output.js';

export function register(program: Command): void {
  program
    .command('doctor')
    .description('say what is installed, reachable and missing, and how to mend it')
    .option('--install', 'first fetch every tool into the cache, for nodes without a network')
    .option(...JSON_OPTION)
    .addHelpText('after', example('hullsweep doctor --install'))
    .action(async (options: OutputOptions & { install?: boolean }) => {
      const [{ diagnose }, { closeSolvers }] = await Promise.all([
        import('../../infra/doctor/diagnose.js'),
        import('../../solvers/solve.js'),
      ]);
      const checks = await diagnose(options.install ?? false).finally(closeSolvers);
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
