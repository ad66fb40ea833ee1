import { defineSignal } from '@temporalio/workflow';

/** The sweep has changed in Postgres: submitted again, paused, resumed, cancelled or finished. */
export const wakeSignal = defineSignal('wake');

/** A chunk tells its dispatcher how many of its activities have yet to end. */
export const chunkProgressSignal = defineSignal<[chunkId: string, left: number]>('chunkProgress');
