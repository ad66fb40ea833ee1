import { setImmediate as tick } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { SlotGate } from '../../worker/slot-gate.js';

it('admits everyone in order, within its slots, and never lets a lone run share', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.record({ alone: fc.boolean(), ticks: fc.nat(3), fails: fc.boolean() })),
      fc.integer({ min: 1, max: 6 }),
      async (runs, slots) => {
        const gate = new SlotGate(slots);
        const inside = new Set<{ alone: boolean }>();
        const order = [];
        let [wasShared, peak] = [false, 0];
        const work = (run) => async () => {
          order.push(run);
          peak = Math.max(peak, inside.add(run).size);
          wasShared ||= inside.size > 1 && [...inside].some(({ alone }) => alone);
          for (let waited = 0; waited < run.ticks; waited++) await tick();
          inside.delete(run);
          if (run.fails) throw new Error('fault');
        };
        await Promise.allSettled(runs.map((run) => gate.enter(run.alone, work(run))));
        expect({ order, wasShared }).toEqual({ order: runs, wasShared: false });
        expect(peak).toBeLessThanOrEqual(slots);
        if (runs.every(({ alone, ticks }) => !alone && ticks > 0))
          expect(peak).toBe(Math.min(slots, runs.length));
      },
    ),
    { seed: 3 },
  );
});
