import fc from 'fast-check';
import { expect, it } from 'vitest';
import { chunkShape } from '../../activities/chunk-shape.js';

/** The sizes of the batches in which a whole sweep is dispatched. */
function batchSizes(runs: number, capacity: number, runSeconds: number | null) {
  const { lookAhead, batchesOf } = chunkShape({ capacity, runSeconds, justFinished: 0 });
  const waiting = Array.from({ length: runs }, (_, run) => run);
  const batches: number[][] = [];
  for (let done = 0; done < runs; done = batches.flat().length)
    batches.push(...batchesOf(waiting.slice(done, done + lookAhead)));
  expect(batches.flat()).toEqual(waiting);
  return batches.map((batch) => batch.length);
}

it('dispatches slow runs, and runs of unknown length, one at a time', () => {
  expect([...new Set([...batchSizes(100, 2, 6), ...batchSizes(100, 2, null)])]).toEqual([1]);
});

it('batches runs of two seconds, but not the last ones', () => {
  const sizes = batchSizes(200, 2, 2);
  expect([sizes[0], ...sizes.slice(-8)]).toEqual([4, ...Array(8).fill(1)]);
});

it('dispatches every run once, in batches of at most ten seconds', () => {
  const seconds = fc.double({ min: 0, max: 10, noNaN: true });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 1500 }), fc.nat(600), seconds, (runs, capacity, each) => {
      expect(Math.max(...batchSizes(runs, capacity, each)) * each).toBeLessThanOrEqual(10);
    }),
    { seed: 1, numRuns: 50 },
  );
});
