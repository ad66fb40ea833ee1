import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** Node stops using its precompiled code once a flag changes, so the threads are given time to load first. */
const DELAY_MS = 5000;

/**
 * On a large machine V8 lets garbage pile up to three times the live data, which is over 100 MB in a busy worker.
 * This has it collect when the heap has grown by half. It holds for the whole process.
 */
export function limitHeapGrowth(): void {
  setTimeout(() => {
    setFlagsFromString('--heap-growing-percent=50 --expose-gc');
    // V8 sets the heap's next limit only at the end of a collection.
    runInNewContext('globalThis.gc?.()');
  }, DELAY_MS).unref();
}
