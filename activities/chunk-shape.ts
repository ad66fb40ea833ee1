/** How many activities a page has, and how many runs each of them carries. */
import type { LaneLoad } from '../store/dispatch-groups.js';
import { clamp } from '../support/clamp.js';

/** At six events each, a page's history stays near 3,000. */
const MAX_ACTIVITIES_A_PAGE = 500;
const MAX_RUNS_A_BATCH = 40;
/** An activity costs a slot about 20 ms, so a batch aims at this long. */
const BATCH_SECONDS = 10;
/** Towards the end batches shrink to this, so that the slots finish together. */
const LAST_BATCH_SECONDS = 0.4;
/** About what it costs to claim, start and store a run. */
const RUN_OVERHEAD_SECONDS = 0.01;

export interface PageShape {
  /** The most activities that the lane keeps outstanding. */
  readonly window: number;
  /** How many waiting runs `batchesOf` needs to see. */
  readonly lookAhead: number;
  /** The page's batches, from the first of these. */
  batchesOf<Run>(this: void, waiting: readonly Run[]): Run[][];
}

/** Pages are small while runs are slow, so that a pause, a cancel or a second sweep finds little in the queue. */
export function pageShape({
  capacity,
  runSeconds,
  justFinished,
}: Pick<LaneLoad, 'capacity' | 'runSeconds' | 'justFinished'>): PageShape {
  const runsIn = (seconds: number): number =>
    clamp(Math.floor(seconds / ((runSeconds ?? Infinity) + RUN_OVERHEAD_SECONDS)), 1, MAX_RUNS_A_BATCH);
  const [least, most] = [runsIn(LAST_BATCH_SECONDS), runsIn(BATCH_SECONDS)];
  const activities = clamp(
    Math.ceil(Math.max(4 * capacity, justFinished / most / 2)),
    8,
    MAX_ACTIVITIES_A_PAGE,
  );
  // A full batch leaves at least as much again for every slot.
  const parts = 2 * Math.max(activities, capacity);
  return {
    // Twice the capacity, because the lane's count of outstanding activities may be twice too high.
    window: 2 * capacity + activities,
    lookAhead: Math.min(
      most * (most === least ? activities : parts),
      MAX_ACTIVITIES_A_PAGE * MAX_RUNS_A_BATCH,
    ),
    batchesOf(waiting) {
      const size = Math.min(
        clamp(Math.floor(waiting.length / parts), least, most),
        Math.ceil(waiting.length / activities),
      );
      const length = Math.min(activities, Math.ceil(waiting.length / size));
      return Array.from({ length }, (_, index) => waiting.slice(index * size, (index + 1) * size));
    },
  };
}
