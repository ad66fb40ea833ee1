import fc from 'fast-check';
import { expect, it } from 'vitest';
import { stepsOf } from '../../analysis/curves/steps.js';

it('thins a curve to steps that are all exact, with both ends', () => {
  const values = fc.uniqueArray(fc.double({ min: 1e-3, max: 1e4, noNaN: true }), {
    minLength: 1,
    maxLength: 200,
    size: 'max',
  });
  const holds = fc.property(values, fc.integer({ min: 1, max: 60 }), (xs, most) => {
    const steps = stepsOf(
      xs.map((x, id) => ({ x, run: { id, instance: { name: '' } } })),
      most,
      7,
    );
    for (const [x, count, id] of steps)
      expect([x, count]).toEqual([xs[id], 7 + xs.filter((other) => other <= x).length]);
    expect([steps[0][0], steps.at(-1)[1]]).toEqual([Math.min(...xs), 7 + xs.length]);
    expect(steps.length).toBeLessThanOrEqual(most + 2);
  });
  fc.assert(holds, { seed: 1, numRuns: 100 });
});
