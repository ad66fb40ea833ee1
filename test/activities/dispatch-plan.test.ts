import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { planChunk, planDispatch } from '../../activities/dispatch-plan.js';

const BUSY = {
  state: 'running',
  capacity: 4,
  poolIsFull: true,
  runSeconds: null,
  justFinished: 0,
  quietSeconds: 20,
  hasFaults: false,
};
const QUEUE = { taskQueue: 'queue', leaseSeconds: 30 };
const stateOf = (cursor, outstanding, load = {}) => ({ cursor, outstanding, load: { ...BUSY, ...load } });

describe('a dispatcher', () => {
  it('ends when its sweep is cancelled, and waits to start over when it is paused', () => {
    expect(planDispatch(stateOf(0.5, 3, { state: 'cancelled' }))).toBe('over');
    expect(planDispatch(stateOf(0.5, 3, { state: 'paused' }))).toMatchObject({
      cursor: 'start',
      askBelow: 0,
    });
  });

  it('looks for runs past its cursor while it has room, and keeps its place when it has none', () => {
    expect(planDispatch(stateOf('start', 0))).toMatchObject({ after: -1 });
    expect(planDispatch(stateOf(0.5, 4))).toMatchObject({ after: 0.5 });
    expect(planDispatch(stateOf(0.5, 400))).toEqual({ cursor: 0.5, askBelow: 24, askAfterMs: 10_000 });
  });

  it('passes over the plan again only when a slot is idle or nothing is outstanding', () => {
    expect(planDispatch(stateOf('end', 6))).toMatchObject({ cursor: 'end' });
    expect(planDispatch(stateOf('end', 6, { poolIsFull: false }))).toMatchObject({ after: -1 });
    expect(planDispatch(stateOf('end', 0))).toMatchObject({ after: -1 });
  });

  it('lets a group that is behind catch up, unless a slot is idle', () => {
    expect(planDispatch(stateOf(0.5, 4, { isAhead: true }))).toMatchObject({ cursor: 0.5, askBelow: 4 });
    expect(planDispatch(stateOf(0.5, 4, { isAhead: true, poolIsFull: false }))).toMatchObject({ after: 0.5 });
  });

  it('dispatches once a run that two instances share', () => {
    const runs = [7, 7, 9].map((id) => ({ id, position: id / 10 }));
    expect(planChunk(stateOf('start', 0), runs, QUEUE)).toMatchObject({
      chunk: { taskQueue: 'queue', heartbeatMs: 30_000, batches: [[7], [9]] },
      cursor: 0.9,
    });
  });

  it('never asks again at once when it has found nothing to do', () => {
    fc.assert(
      fc.property(fc.nat(50), fc.nat(50), fc.nat(9999), (outstanding, capacity, quietSeconds) => {
        const step = planChunk(stateOf('end', outstanding, { capacity, quietSeconds }), [], QUEUE);
        expect(step.askBelow).toBeLessThanOrEqual(outstanding);
        expect(step.askAfterMs).toBeGreaterThanOrEqual(1000);
        expect(step.askAfterMs).toBeLessThanOrEqual(30_000);
      }),
      { seed: 1 },
    );
  });

  it('queues every run once and in order, and has one for every slot before it waits', () => {
    const seconds = fc.option(fc.double({ min: 0, max: 100, noNaN: true }));
    fc.assert(
      fc.property(fc.nat(3000), fc.integer({ min: 1, max: 700 }), seconds, (count, capacity, runSeconds) => {
        const runs = Array.from({ length: count }, (_, id) => ({ id, position: id / count }));
        const queued = [];
        let state = stateOf('start', 0, { capacity, runSeconds });
        while (state.cursor !== 'end') {
          const wanted = planDispatch(state);
          if (!('after' in wanted)) {
            expect(state.outstanding).toBeGreaterThan(2 * capacity);
            state = { ...state, outstanding: wanted.askBelow - 1 };
            continue;
          }
          const waiting = runs.filter(({ position }) => position > wanted.after).slice(0, wanted.count);
          const { cursor, chunk: { batches = [] } = {} } = planChunk(state, waiting, QUEUE);
          queued.push(...batches.flat());
          state = { ...state, cursor, outstanding: state.outstanding + batches.length };
        }
        expect(queued.join()).toBe(runs.map(({ id }) => id).join());
      }),
      { seed: 2, numRuns: 40 },
    );
  });
});
