import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import type { RunningWorker } from '../../worker/worker.js';
import { flagValue, slotsOption } from '../flags.js';
import { interruption, untilAborted } from '../interruption.js';
import { count, example, JSON_OPTION, print, say, type OutputOptions } from '../output.js';

interface Options extends OutputOptions {
  readonly slots?: number;
  readonly pool?: string;
  readonly join?: string;
  readonly wallTime?: string;
  readonly idleExit?: string;
}

async function untilIdle(worker: RunningWorker, seconds: number): Promise<void> {
  while (worker.idleSeconds() < seconds) await sleep(500);
  say('No work has come; leaving.');
}

async function work(options: Options): Promise<void> {
  const began = Date.now() - process.uptime() * 1000;
  const [fields, { DEFAULT_POOL }, { ALL_SERVICES, withServices }] = await Promise.all([
    import('../../sweep/fields.js'),
    import('../../sweep/solver-entry.js'),
    import('../../infra/services.js'),
  ]);
  const pool = flagValue('--pool', fields.pool, options.pool ?? DEFAULT_POOL);
  const deadline =
    began + 1000 * (flagValue('--wall-time', fields.duration.optional(), options.wallTime) ?? Infinity);
  const idleSeconds = flagValue('--idle-exit', fields.duration.optional(), options.idleExit) ?? Infinity;
  if (options.join) process.env.HULLSWEEP_JOIN = options.join;
  const stopped = untilAborted(interruption(['SIGINT', 'SIGHUP']));
  const terminated = untilAborted(interruption(['SIGTERM']));
  await withServices(
    ALL_SERVICES,
    async (services, { coreCount, WorkerHost }) => {
      const slots = options.slots ?? coreCount();
      const host = await WorkerHost.open(services, say);
      try {
        const worker = await host.addWorker({ pool, slots, deadline });
        print(options, { pool, slots }, `Serving the pool "${pool}" with ${count(slots, 'slot')}.`);
        const askedToDrain = terminated.then(() => say('Finishing the runs in hand, then leaving.'));
        await Promise.race([
          stopped,
          Promise.race([askedToDrain, untilIdle(worker, idleSeconds)]).then(() => worker.drain()),
        ]);
      } finally {
        await host.close();
      }
    },
    () => import('../../worker/worker-host.js'),
  );
}

export function register(program: Command): void {
  program
    .command('worker')
    .summary('join a stack and take its runs, one a core')
    .description(
      'Joins a stack and takes its runs, one a core. On SIGTERM it finishes the runs in hand; on Ctrl-C it gives them back.',
    )
    .addOption(slotsOption(1))
    .option('--pool <name>', 'the pool to serve (default: default)')
    .option('--join <file>', 'the join file that `up --listen` wrote on another machine')
    .option('--wall-time <time>', 'take no run that might not end within this time of starting')
    .option('--idle-exit <time>', 'leave after this long without a run')
    .option(...JSON_OPTION)
    .addHelpText('after', example('hullsweep worker --join join.json --pool licensed --slots 4'))
    .action(work);
}
