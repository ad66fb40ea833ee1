import { join } from 'node:path';
import { shellWord } from '../../support/shell-word.js';

export interface WorkerJob {
  readonly pool: string;
  readonly cores: number;
  readonly wallSeconds: number;
  readonly idleSeconds: number;
  readonly partition?: string;
  readonly account?: string;
  /** For sbatch, one word each. */
  readonly extraOptions: readonly string[];
  /** Shell, taken as it is. */
  readonly setup: readonly string[];
  /** The words that start hullsweep on a node. */
  readonly program: readonly string[];
  readonly logFolder: string;
}

/** Carries the join file's content, so that it is in no script or command line, and nodes need not see the file. */
export const JOIN_VARIABLE = 'HULLSWEEP_JOIN_CONTENT';

export function sbatchOptions(job: WorkerJob): string[] {
  return [
    ...job.extraOptions,
    ...(job.partition ? [`--partition=${job.partition}`] : []),
    ...(job.account ? [`--account=${job.account}`] : []),
    `--time=${Math.ceil(job.wallSeconds / 60)}`,
    ...['--nodes=1', '--ntasks=1', `--cpus-per-task=${job.cores}`, '--threads-per-core=1'],
    // A lost job is replaced only if work remains.
    '--no-requeue',
    '--export=ALL',
    `--output=${join(job.logFolder.replaceAll('%', '%%'), 'slurm-%j.log')}`,
  ];
}

/** sbatch splits these lines itself, with its own quoting. */
const directive = (option: string): string =>
  `#SBATCH ${/^[\w./:=@+,%-]+$/.test(option) ? option : `"${option.replace(/["\\]/g, '\\$&')}"`}`;

/** Without `joins`, the worker finds outside services in its environment. */
export function jobScript(job: WorkerJob, joins: boolean): string {
  const worker = [
    ...job.program,
    'worker',
    `--pool=${job.pool}`,
    `--slots=${job.cores}`,
    `--idle-exit=${job.idleSeconds}`,
  ];
  const lines = [
    '#!/bin/bash',
    ...sbatchOptions(job).map(directive),
    'set -e',
    // Out of the environment before anything else starts, so that no solver inherits it.
    ...(joins ? [`hullsweep_join=\${${JOIN_VARIABLE}:?}`, `unset ${JOIN_VARIABLE}`] : []),
    ...job.setup,
    // Bash counts SECONDS from its start, so the set-up's time comes off.
    `exec ${worker.map(shellWord).join(' ')} --wall-time=$((${job.wallSeconds} - SECONDS))${joins ? ' --join=/dev/fd/3 3<<<"$hullsweep_join"' : ''}`,
  ];
  return `${lines.join('\n')}\n`;
}
