/**
 * sbatch, squeue and scancel on the clusters home, east and west, after their manual pages and Slurm's guide to
 * federation. With the condition `federated`, a job is copied to every cluster that it may use, and the last starts it.
 */
import { args, cancel, fail, is, isLive, parseFlags, program, readJobs, submit } from './queue.mjs';

const CLUSTERS = ['home', 'east', 'west'];
const STATES = {
  queued: 'PENDING',
  running: 'RUNNING',
  done: 'COMPLETED',
  failed: 'FAILED',
  cancelled: 'CANCELLED',
};

if (is('down')) fail('slurm_load_jobs error: Unable to contact slurm controller (connect failure)');
const { SLURM_CLUSTERS, SBATCH_CLUSTERS } = process.env;
const option = args.find((word) => word.startsWith('--clusters='))?.split('=')[1];
// Only sbatch reads SBATCH_CLUSTERS.
const named = (option ?? SLURM_CLUSTERS ?? (program === 'sbatch' ? SBATCH_CLUSTERS : undefined))?.split(',');
const isFederated = is('federated');

if (program === 'sbatch') {
  const { id, copies } = submit((serial) => {
    const name = args.find((word) => word.startsWith('--job-name=')).split('=')[1];
    if (isFederated) return { name, id: String(2 ** 26 + serial), copies: named ?? CLUSTERS };
    // Separate clusters take turns, and each counts its own jobs.
    const cluster = named?.[serial % named.length] ?? 'home';
    return {
      name,
      id: String(readJobs().filter((job) => job.copies[0] === cluster).length + 1),
      copies: [cluster],
    };
  });
  console.log(named ? `${id};${copies[0]}` : id);
} else if (program === 'squeue') {
  const switches = { '--me': 0, '--all': 0, '--noheader': 0, '--sibling': 0, '--federation': 0 };
  const values = { '--name': 1, '--states': 1, '--sort': 1, '--clusters': 1, '--Format': 1 };
  const { flags } = parseFlags(args, { ...switches, ...values });
  const isWide = isFederated && (flags['--sibling'] || flags['--federation']);
  const shown = new Set();
  for (const cluster of named ?? (isWide ? CLUSTERS : ['home'])) {
    if (is(`${cluster} is down`)) continue;
    for (const { id, name, state, copies } of readJobs()) {
      if (name !== flags['--name'] || !copies.includes(cluster)) continue;
      // --federation alone shows the first cluster's copy.
      if (isWide && !flags['--sibling'] && shown.has(id)) continue;
      shown.add(id);
      const word = state === 'queued' || cluster === copies.at(-1) ? STATES[state] : 'REVOKED';
      const fields = { JobID: id, Cluster: cluster, State: word, Reason: 'None' };
      console.log(
        flags['--Format'].replace(/(\w+):0([^,]*),?/g, (_, field, suffix) => fields[field] + suffix),
      );
    }
  }
} else {
  const { operands } = parseFlags(args, { '--quiet': 0, '--clusters': 1 });
  const isReached = ({ copies }) => isFederated || copies[0] === (named?.[0] ?? 'home');
  for (const job of readJobs()) if (operands.includes(job.id) && isReached(job) && isLive(job)) cancel(job);
}
