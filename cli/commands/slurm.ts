import type { Command } from 'commander';
import { collect, wholeNumber } from '../flags.js';
import { example, JSON_OPTION, type OutputOptions } from '../output.js';

export interface SlurmOptions extends OutputOptions {
  readonly pool?: string;
  readonly partition?: string;
  readonly account?: string;
  readonly wallTime: string;
  readonly cores: number;
  readonly maxJobs: number;
  readonly sbatch?: string[];
  readonly setup?: string[];
  readonly idleExit: string;
  readonly join?: string;
  readonly program?: string;
  readonly logs?: string;
  readonly poll: string;
  readonly stay?: boolean;
  readonly dryRun?: boolean;
}

export function register(program: Command): void {
  program
    .command('slurm')
    .summary('start workers as Slurm jobs, and replace them while work remains')
    .description(
      'Keeps as many Slurm jobs as the waiting runs can use, and ends when the runs are done. ' +
        'It runs beside `up --listen`, or with outside services. Started again, it adopts its earlier jobs.',
    )
    .option('--pool <name>', 'the pool to serve (default: default)')
    .option('--partition <name>', "Slurm's partition")
    .option('--account <name>', "Slurm's account")
    .option('--wall-time <time>', 'of each job', '4h')
    .option('--cores <n>', 'physical cores of each job, one run on each', wholeNumber(1, 10_000), 4)
    .option('--max-jobs <n>', 'most jobs at once, queued or running', wholeNumber(1, 10_000), 10)
    .option('--sbatch <option>', 'one more option for sbatch; may be repeated', collect)
    .option('--setup <line>', 'a line of shell to run before the worker; may be repeated', collect)
    .option('--idle-exit <time>', 'a job ends after this long without a run', '2m')
    .option('--join <file>', "the stack's join file (default: the home's); nodes need not be able to read it")
    .option('--program <path>', 'hullsweep on the nodes (default: this installation)')
    .option('--logs <folder>', "where the nodes write the jobs' output (default: logs in the home)")
    .option('--poll <time>', 'between looks at the queue', '10s')
    .option('--stay', 'when the runs are done, wait for more')
    .option('--dry-run', 'print the job script, and submit nothing')
    .option(...JSON_OPTION)
    .addHelpText(
      'after',
      example(
        'hullsweep slurm --partition cpu --wall-time 12h --cores 16 --max-jobs 20',
        "hullsweep slurm --pool licensed --setup 'module load gurobi' --sbatch=--mem=64G --dry-run",
      ),
    )
    .action(async (options: SlurmOptions) => (await import('../batch/start.js')).startJobs(options));
}
