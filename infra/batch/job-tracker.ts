import { isActive, type BatchJob } from './batch-system.js';

/** For this long after its start, a job may still be setting up. */
const STARTUP_MS = 60_000;

interface TrackedJob extends BatchJob {
  /** The last time that it had not yet started. */
  readonly queuedAt: number;
  readonly wasListed: boolean;
  /** The last listing left it out. */
  readonly isMissing: boolean;
}

export interface JobFailure {
  readonly id: string;
  /** Words that follow "job 12". */
  readonly how: string;
  /** It may still be in the queue. */
  readonly needsCancel: boolean;
}

const isStarting = ({ queuedAt }: TrackedJob): boolean => Date.now() - queuedAt < STARTUP_MS;

/** Follows the queued and running jobs from one listing to the next. */
export class JobTracker {
  /** How many times in a row new jobs have never appeared in a listing. */
  unlistedInARow = 0;
  private tracked = new Map<string, TrackedJob>();
  private readonly cancelled = new Set<string>();

  /** Queued or running. */
  get jobs(): BatchJob[] {
    return [...this.tracked.values()];
  }

  /** How many are queued, or started too recently to have taken a run. */
  get starting(): number {
    return [...this.tracked.values()].filter(isStarting).length;
  }

  noteSubmitted(id: string): void {
    const queuedAt = Date.now();
    this.tracked.set(id, { id, state: 'queued', detail: '', queuedAt, wasListed: false, isMissing: false });
  }

  noteCancelled(id: string): void {
    this.tracked.delete(id);
    this.cancelled.add(id);
  }

  /** Takes in a listing, and gives the jobs that have failed since the last one. */
  update(listed: readonly BatchJob[]): JobFailure[] {
    const before = this.tracked;
    const failures: JobFailure[] = [];
    this.tracked = new Map();
    for (const job of listed) {
      const { id, state, detail } = job;
      const known = before.get(id);
      before.delete(id);
      if (known && !known.wasListed) this.unlistedInARow = 0;
      if (isActive(job)) {
        const queuedAt = state === 'queued' ? Date.now() : (known?.queuedAt ?? 0);
        this.tracked.set(id, { ...job, queuedAt, wasListed: true, isMissing: false });
      } else if (state === 'stuck') failures.push({ id, how: `cannot start (${detail})`, needsCancel: true });
      else if (state === 'failed' && known)
        failures.push({ id, how: `failed (${detail})`, needsCancel: false });
    }

    const gone: TrackedJob[] = [];
    for (const job of before.values()) {
      // A listing may lag behind a submission, so a job has ended only when two in a row leave it out.
      if (job.isMissing) gone.push(job);
      else this.tracked.set(job.id, { ...job, isMissing: true });
    }
    if (gone.some(({ wasListed }) => !wasListed)) this.unlistedInARow++;
    // Many systems forget a job as soon as it ends. Then only its short life shows that it failed.
    for (const { id, wasListed } of gone.filter((job) => isStarting(job) || !job.wasListed)) {
      const how = `ended as soon as it started${wasListed ? '' : ', or the listing does not show it'}`;
      failures.push({ id, how, needsCancel: !wasListed });
    }
    return failures.filter(({ id }) => !this.cancelled.has(id));
  }
}
