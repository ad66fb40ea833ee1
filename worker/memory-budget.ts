import { availableMemory, memoryShare, slotMemory } from '../solvers/memory-share.js';
import type { Limits } from '../solvers/types.js';
import { formatSize } from '../support/format.js';
import type { Warn } from '../support/warnings.js';

/** Divides the memory that a worker may use among its slots. */
export class MemoryBudget {
  private hasWarned = false;

  constructor(
    private readonly slots: number,
    private readonly warn: Warn,
    private readonly availableBytes = availableMemory(),
  ) {}

  /** What a run without a limit gets while it shares the worker. */
  get share(): number {
    return memoryShare(this.availableBytes, this.slots);
  }

  /** A run's own memory limit is kept, since it is part of what is measured. A run without one gets a share. */
  limitsFor(limits: Limits, hasWholeWorker: boolean): Limits {
    const slots = hasWholeWorker ? 1 : this.slots;
    if (limits.memoryBytes === null)
      return { ...limits, memoryBytes: memoryShare(this.availableBytes, slots), isMemoryShare: true };
    const perSlot = slotMemory(this.availableBytes, slots);
    if (limits.memoryBytes > perSlot && !this.hasWarned) {
      this.hasWarned = true;
      this.warn(
        `note: runs may use ${formatSize(limits.memoryBytes)} each, but this worker has ${formatSize(perSlot)} a slot; if they use it all, give it fewer slots`,
      );
    }
    return limits;
  }
}
