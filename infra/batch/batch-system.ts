export interface BatchJob {
  readonly id: string;
  /** `failed`: it ended by a fault of its own, and not by a cancel, a pre-emption or its time limit. */
  readonly state: 'queued' | 'running' | 'failed' | 'ended';
  /** Why it is queued, or how it failed. */
  readonly detail: string;
}

/** The jobs of one pool of one stack. Each method rejects with what the batch system said. */
export interface BatchSystem {
  /** Queues one worker, and gives the job's id. */
  submit(): Promise<string>;
  /** Oldest first, whichever process submitted them. A job stays listed for a while after its end. */
  list(): Promise<BatchJob[]>;
  cancel(ids: readonly string[]): Promise<void>;
}
