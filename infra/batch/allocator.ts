import { setTimeout as sleep } from 'node:timers/promises';
import type { Database } from '../../store/database.js';
import { hasPausedRuns, readPoolWorkers, readRunGroups } from '../../store/pool-demand.js';
import { EnvironmentError, InputError, messageOf } from '../../support/errors.js';
import { formatDuration } from '../../sweep/units.js';
import type { BatchJob, BatchSystem } from './batch-system.js';
import { demandOf, jobsLacking, type Demand } from './demand.js';
import type { WorkerJob } from './job-script.js';
import { Setbacks } from './failure-count.js';

export interface Allocation extends Pick<
  WorkerJob,
  'pool' | 'cores' | 'wallSeconds' | 'idleSeconds' | 'logFolder'
> {
  readonly maxJobs: number;
  readonly pollSeconds: number;
  /** When the runs are done, wait for more. */
  readonly stay: boolean;
}

const MAX_SETBACKS = 3;
/** For so long a job that has started may still be setting up. */
const YOUNG_MS = 60_000;
/** A look at a large sweep is followed by a rest this many times as long. */
const REST = 10;

/** Ends the command. Other errors, once a first round has worked, are outages to wait out. */
class GivingUp extends EnvironmentError {}

const isYoung = (since: number): boolean => Date.now() - since < YOUNG_MS;

const idsOf = (jobs: readonly BatchJob[]): string[] => jobs.map(({ id }) => id);

function describeQueue(jobs: readonly BatchJob[], queued: readonly BatchJob[]): string {
  const reasons = [...new Set(queued.map(({ detail }) => detail))]
    .filter((reason) => reason !== 'None')
    .join(', ');
  return `Jobs: ${jobs.length - queued.length} running, ${queued.length} queued${reasons && ` (${reasons})`}.`;
}

/** Keeps as many jobs as a pool's runs can use. Workers end their own jobs when they are idle. */
export class Allocator {
  readonly submitted: string[] = [];
  adopted: string[] = [];
  /** The jobs that were queued or running at the last look, each with the last time that it had not yet started. */
  private active = new Map<string, number>();
  private readonly setbacks = new Setbacks();
  private readonly lastSaid = new Map<string, string>();
  private isFirstRound = true;
  private hasSeenWork = false;

  constructor(
    private readonly database: Database,
    private readonly batch: BatchSystem,
    private readonly allocation: Allocation,
    private readonly say: (message: string) => void,
  ) {}

  /** True when the runs are done and the jobs cancelled; false at the signal, which leaves the jobs as they are. */
  async serve(signal: AbortSignal): Promise<boolean> {
    const interrupted = new Promise<false>((resolve) =>
      signal.addEventListener('abort', () => resolve(false)),
    );
    while (!signal.aborted) {
      const began = performance.now();
      try {
        if (await Promise.race([this.round(), interrupted])) return true;
        this.lastSaid.delete('outage');
      } catch (error) {
        if (this.isFirstRound || error instanceof GivingUp || error instanceof InputError) throw error;
        this.sayOnce('outage', `waiting for Slurm or Postgres to answer: ${messageOf(error)}`);
      }
      this.isFirstRound = false;
      const { pollSeconds, idleSeconds } = this.allocation;
      // Often enough to see each worker, even one that only idles.
      const pause = Math.min(
        Math.max(1000 * pollSeconds, REST * (performance.now() - began)),
        1000 * (idleSeconds / 3),
      );
      await sleep(pause, null, { signal }).catch(() => undefined);
    }
    return false;
  }

  private sayOnce(topic: string, message: string): void {
    if (this.lastSaid.get(topic) !== message) this.say(message);
    this.lastSaid.set(topic, message);
  }

  private async round(): Promise<boolean> {
    const { pool, cores, maxJobs, wallSeconds, stay } = this.allocation;
    const [listed, groups, workers] = await Promise.all([
      this.batch.list(),
      readRunGroups(this.database, pool),
      readPoolWorkers(this.database, pool),
    ]);
    const demand = demandOf(groups, wallSeconds);
    const troubles = [...this.setbacks.review(workers, demand.startable > 0), ...this.failuresAmong(listed)];
    const jobs = this.track(listed);
    const queued = jobs.filter(({ state }) => state === 'queued');
    const hasWork = groups.length > 0 || (await hasPausedRuns(this.database, pool));
    this.hasSeenWork ||= hasWork;
    if (!hasWork && this.hasSeenWork && !stay) {
      await this.cancel(jobs);
      return true;
    }

    const coming = [...this.active.values()].filter(isYoung).length;
    const lacking = jobsLacking(demand, { jobs: jobs.length, coming }, cores, maxJobs);
    if (lacking < 0) await this.cancel(queued.slice(lacking));
    this.checkWallTime(demand);
    if (troubles[0] && demand.waiting > 0) await this.suffer(troubles[0], queued);
    // After a setback, one job at a time finds out whether it has passed.
    await this.submit(this.setbacks.inARow > 0 ? Math.min(lacking, 1 - coming) : lacking);

    // What was listed is out of date once the queue has been changed.
    if (this.active.size === jobs.length) {
      const idle = `Waiting for runs: the pool "${pool}" has ${hasWork ? 'only paused ones' : 'none'}.`;
      this.sayOnce('state', groups.length > 0 ? describeQueue(jobs, queued) : idle);
    }
    return false;
  }

  private failuresAmong(listed: readonly BatchJob[]): string[] {
    const byId = new Map(listed.map((job) => [job.id, job]));
    return [...this.active].flatMap(([id, since]) => {
      const job = byId.get(id);
      // Some sites forget a job within seconds of its end, and then only its short life tells.
      if (job ? job.state !== 'failed' : !isYoung(since)) return [];
      const how = job ? `failed (${job.detail})` : 'ended as soon as it started';
      return `job ${id} ${how}; see slurm-${id}.log in ${this.allocation.logFolder}, a folder that the nodes must have`;
    });
  }

  /** Gives the jobs that are queued or running. */
  private track(listed: readonly BatchJob[]): BatchJob[] {
    const jobs = listed.filter(({ state }) => state === 'queued' || state === 'running');
    this.active = new Map(
      jobs.map(({ id, state }) => [id, state === 'queued' ? Date.now() : (this.active.get(id) ?? 0)]),
    );
    if (this.isFirstRound && jobs.length > 0) {
      this.adopted = idsOf(jobs);
      this.say(`Adopted from an earlier start: job ${this.adopted.join(', ')}.`);
    }
    return jobs;
  }

  private checkWallTime({ tooLong, waiting, running }: Demand): void {
    if (!tooLong) return;
    const needed = formatDuration(Math.ceil(tooLong.wallSeconds / 60) * 60);
    const cause = `${formatDuration(this.allocation.wallSeconds)} is too short for ${tooLong.runs} of the runs; give at least ${needed}`;
    if (waiting + running === 0) throw new InputError({ place: '--wall-time', cause });
    this.sayOnce('wall time', `note: --wall-time ${cause}`);
  }

  private async suffer(trouble: string, queued: readonly BatchJob[]): Promise<void> {
    if (++this.setbacks.inARow < MAX_SETBACKS) return this.say(trouble);
    await this.cancel(queued);
    throw new GivingUp(
      `jobs have come to nothing ${MAX_SETBACKS} times in a row, so no more are submitted: ${trouble}`,
    );
  }

  private async cancel(jobs: readonly BatchJob[]): Promise<void> {
    await this.batch.cancel(idsOf(jobs));
    for (const { id } of jobs) this.active.delete(id);
  }

  private async submit(jobs: number): Promise<void> {
    try {
      for (let left = jobs; left > 0; left--) {
        const id = await this.batch.submit();
        this.submitted.push(id);
        this.active.set(id, Date.now());
        this.say(`Submitted job ${id}.`);
      }
    } catch (error) {
      // Beside jobs that were accepted, a refusal is most likely the site's limit on their number.
      if (this.active.size > 0) this.sayOnce('refusal', `no more jobs for now: ${messageOf(error)}`);
      else if (this.submitted.length === 0) throw new GivingUp(messageOf(error));
      else await this.suffer(messageOf(error), []);
    }
  }
}
