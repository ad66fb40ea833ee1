import { setImmediate as tick } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { SlotGate } from '../../worker/slot-gate.js';

it('admits everyone in order, and never lets a lone run share', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.record({ alone: fc.boolean(), ticks: fc.nat(3), fails: fc.boolean() })),
      async (runs) => {
        const gate = new SlotGate();
        const inside = new Set<{ alone: boolean }>();
        const order = [];
        let wasShared = false;
        const work = (run) => async () => {
          order.push(run);
          inside.add(run);
          wasShared ||= inside.size > 1 && [...inside].some(({ alone }) => alone);
          for (let waited = 0; waited < run.ticks; waited++) await tick();
          inside.delete(run);
          if (run.fails) throw new Error('fault');
        };
        await Promise.allSettled(runs.map((run) => gate.enter(run.alone, work(run))));
        expect({ order, wasShared }).toEqual({ order: runs, wasShared: false });
      },
    ),
    { seed: 3 },
  );
});
