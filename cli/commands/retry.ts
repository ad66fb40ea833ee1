import type { Command } from 'commander';
import { VERDICT_CHOICES, verdictsNamed } from '../../client/verdict-choice.js';
import { collect } from '../flags.js';
import { count, example, JSON_OPTION, say, type OutputOptions } from '../output.js';
import { steer } from '../steer.js';
import { SWEEP_ARGUMENT } from '../with-sweep.js';

export function register(program: Command): void {
  program
    .command('retry')
    .description('measure again the runs that have a verdict; the earlier measurements are kept')
    .argument(...SWEEP_ARGUMENT)
    .option(
      '--verdict <verdicts>',
      `one or more, with commas, of ${VERDICT_CHOICES.join(', ')}; wrong stands for all wrong answers (default: error)`,
      collect,
    )
    .option(...JSON_OPTION)
    .addHelpText(
      'after',
      example('hullsweep retry demo --verdict error,memory', 'hullsweep retry demo --verdict wrong'),
    )
    .action((name: string, options: OutputOptions & { verdict?: string[] }) => {
      const verdicts = verdictsNamed((options.verdict ?? ['error']).flatMap((list) => list.split(',')));
      return steer(name, options, async (sweep) => {
        const contested = await sweep.contested({ verdicts, maxRuns: 10 });
        const status = await sweep.retry(verdicts);
        say(`${count(status.retried, 'run')} to measure again`);
        if (contested.length > 0) say((await import('../sweep-status.js')).contestedText(contested));
        return status;
      });
    });
}
