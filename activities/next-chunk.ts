import type { Database } from '../store/database.js';
import { readLaneLoad, readWaitingRuns, type LaneLoad } from '../store/dispatch-groups.js';
import { hasPendingRuns } from '../store/progress.js';
import { leaseSeconds } from './lease-seconds.js';
import type { TemporalNames } from '../store/temporal-names.js';
import { clamp } from '../support/clamp.js';
import { pageShape } from './chunk-shape.js';

/**
 * Where a lane stands in its shuffle: at the `start`, past a position, or at the `end`. From the end
 * it passes over the plan again, for the runs that workers left or lost.
 */
export type Cursor = 'start' | number | 'end';

export interface Page {
  readonly taskQueue: string;
  readonly heartbeatMs: number;
  /** The run ids of each activity: one, unless runs take a few seconds or less. */
  readonly batches: readonly (readonly number[])[];
}

export interface LaneStep {
  readonly page?: Page;
  readonly cursor: Cursor;
  /** Ask again when fewer activities than this are outstanding, or else after `askAfterMs`. */
  readonly askBelow: number;
  readonly askAfterMs: number;
}

export interface PlanActivities {
  nextPage(
    this: void,
    sweepId: number,
    lane: string,
    cursor: Cursor,
    outstanding: number,
  ): Promise<LaneStep | 'over'>;
}

/**
 * Each heartbeat is a write in Temporal, so past 500 slots they slow down, and their total rate stays level.
 * A lost worker's runs are still free again when its lease ends; only its places in the window are held longer.
 */
const heartbeatMs = ({ capacity }: LaneLoad): number =>
  Math.round(leaseSeconds() * Math.max(1000, 2 * capacity));

export function createPlanActivities(database: Database, names: TemporalNames): PlanActivities {
  return {
    async nextPage(sweepId, lane, cursor, outstanding) {
      const load = await readLaneLoad(database, sweepId, lane);
      if (load?.state === 'paused') return { cursor: 'start', askBelow: 0, askAfterMs: 60_000 };
      if (load?.state !== 'running' || !(await hasPendingRuns(database, sweepId, lane))) return 'over';

      const { window, lookAhead, batchesOf } = pageShape(load);
      // Asking again in any case is how the window grows when workers join.
      const whenThereIsRoom = { askBelow: window, askAfterMs: 10_000 };
      const hasQueue = load.poolIsFull && outstanding > load.capacity;
      const atEnd = {
        cursor: 'end',
        askBelow: Math.min(outstanding, Math.max(load.capacity, 1)),
        // Asking takes a little of the solvers' cores.
        askAfterMs: Math.round(clamp(load.quietSeconds / 4, hasQueue ? 4 : 1, 30) * 1000),
      } as const;
      // Until a slot stands idle, what still waits is most likely in the queue already.
      if (cursor === 'end' && outstanding > 0 && (load.poolIsFull || load.quietSeconds < 1)) return atEnd;
      if (outstanding >= window) return { cursor, ...whenThereIsRoom };

      const runs = await readWaitingRuns(
        database,
        sweepId,
        lane,
        typeof cursor === 'number' ? cursor : -1,
        lookAhead,
      );
      if (runs.length === 0) return atEnd;
      // Instances that are the same model share their runs.
      const dealt = batchesOf([...new Map(runs.map((run) => [run.id, run])).values()]);
      const batches = dealt.map((batch) => batch.map(({ id }) => id));
      const page = { taskQueue: names.poolQueue(load.pool), heartbeatMs: heartbeatMs(load), batches };
      return { page, cursor: dealt.at(-1)!.at(-1)!.position, ...whenThereIsRoom };
    },
  };
}
