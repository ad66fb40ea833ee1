import type { Command } from 'commander';
import { addJobOptions, describeAllocation, type BatchOptions } from '../batch/options.js';
import { collect } from '../flags.js';
import { example } from '../output.js';

export function register(program: Command): void {
  const command = program
    .command('slurm')
    .summary('start workers as Slurm jobs, and replace them while work remains')
    .description(describeAllocation('Slurm jobs'))
    .option('--partition <name>', "Slurm's partition")
    .option('--sbatch <option>', 'one more option for sbatch; may be repeated', collect);
  addJobOptions(command)
    .addHelpText(
      'after',
      example(
        'hullsweep slurm --partition cpu --wall-time 12h --cores 16 --max-jobs 20',
        "hullsweep slurm --pool licensed --setup 'module load gurobi' --sbatch=--mem=64G --dry-run",
      ),
    )
    .action(async (options: Omit<BatchOptions, 'system'>) =>
      (await import('../batch/start.js')).startJobs({ ...options, system: 'slurm' }),
    );
}
