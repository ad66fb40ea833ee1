import type { Command } from 'commander';
import { example, JSON_OPTION, print, type OutputOptions } from '../output.js';

async function down(options: OutputOptions): Promise<void> {
  const [{ homeExists, homeFolder, openHome }, { stopStack }] = await Promise.all([
    import('../../infra/home.js'),
    import('../../infra/embedded/attach-stack.js'),
  ]);
  const home = homeFolder();
  const stopped = homeExists(home) && openHome(home) && (await stopStack(home));
  const text = stopped
    ? `Stopped the stack of ${home}, and its commands. Unfinished sweeps go on at the next run or up.`
    : `Nothing is running in ${home}.`;
  print(options, { home, stopped }, text);
}

export function register(program: Command): void {
  program
    .command('down')
    .summary("stop this home's stack and background runs")
    .description(
      "Stops this home's up, run and worker commands as Ctrl-C would, and then its servers. Finished runs are kept.",
    )
    .option(...JSON_OPTION)
    .addHelpText('after', example('hullsweep down'))
    .action(down);
}
