import type { Command } from 'commander';
import { VERDICTS, type Verdict } from '../../store/verdict-names.js';
import { InputError } from '../../support/errors.js';
import { unknownName } from '../../support/nearest-name.js';
import { collect } from '../flags.js';
import { count, example, JSON_OPTION, say, type OutputOptions } from '../output.js';
import { steer } from '../steer.js';
import { SWEEP_ARGUMENT } from '../with-sweep.js';

const JUDGED = VERDICTS.filter((verdict) => verdict !== 'pending');

function verdictNamed(name: string): Verdict {
  const verdict = JUDGED.find((known) => known === name.trim().toLowerCase());
  if (!verdict) throw new InputError({ place: '--verdict', cause: unknownName('verdict', name, JUDGED) });
  return verdict;
}

export function register(program: Command): void {
  program
    .command('retry')
    .description('measure again the runs that have a verdict; the earlier measurements are kept')
    .argument(...SWEEP_ARGUMENT)
    .option('--verdict <verdicts>', 'one or more, with commas (default: error)', collect)
    .option(...JSON_OPTION)
    .addHelpText('after', example('hullsweep retry demo --verdict error,memory'))
    .action((name: string, options: OutputOptions & { verdict?: string[] }) => {
      const verdicts = (options.verdict ?? ['error']).flatMap((list) => list.split(',')).map(verdictNamed);
      return steer(name, options, async (database, sweep) => {
        const [{ measureAgain }, { lockPlans }, { setSweepState }] = await Promise.all([
          import('../../store/measure-again.js'),
          import('../../store/write-plan.js'),
          import('../../store/sweeps.js'),
        ]);
        const retried = await database.transaction(async ({ query }) => {
          await lockPlans(query);
          return measureAgain(query, sweep.id, verdicts);
        });
        // A finished sweep starts again. One that was paused or cancelled waits for `resume`, as its other runs do.
        if (retried > 0 && sweep.state === 'running') await setSweepState(database, sweep.id, 'running');
        say(`${count(retried, 'run')} to measure again`);
        return { retried };
      });
    });
}
