import { totalmem } from 'node:os';
import { cgroupFolders, readOrEmpty } from './cgroups.js';

/** A solver is interrupted at its share, and killed at this multiple of it, which must still fit in its slot. */
export const SHARE_OVERRUN = 1.1;
/** Kept for the worker itself, and for the servers that may run beside it. */
const MAX_RESERVE_BYTES = 2 ** 30;

/** Version 2 throttles at `memory.high` and kills at `memory.max`; the last file is version 1's. */
const LIMIT_FILES = ['memory.max', 'memory.high', 'memory.limit_in_bytes'];

/** The bytes that this process and its children may use: the machine's memory, or a cgroup's limit if that is less. */
export function availableMemory(root = '/'): number {
  const limits = cgroupFolders('memory', root)
    .flatMap((folder) => LIMIT_FILES.map((file) => Number(readOrEmpty(folder, file))))
    .filter((bytes) => bytes > 0);
  return Math.min(totalmem(), ...limits);
}

/** The bytes that each slot has when all are busy. */
export const slotMemory = (availableBytes: number, slots: number): number =>
  (availableBytes - Math.min(MAX_RESERVE_BYTES, availableBytes / 3)) / Math.max(slots, 1);

/**
 * The memory limit of a run that has none of its own. Without it the kernel would end such a run, and
 * Kubernetes on cgroup version 2 has the kernel kill the whole worker with it.
 */
export const memoryShare = (availableBytes: number, slots: number): number =>
  Math.floor(slotMemory(availableBytes, slots) / SHARE_OVERRUN);
