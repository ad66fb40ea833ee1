import type { Database } from '../database.js';

/**
 * The names that one database uses in Temporal. A stored Temporal may hold workflows under other names, which no
 * worker polls and which so do nothing. To change a workflow in a way that would not replay, change these names.
 */
export interface TemporalNames {
  /** The task queue of the workflows, and of the activity that plans their chunks. */
  readonly controlQueue: string;
  /** The task queue of the runs whose needs have this `queueOf`. */
  runQueue(queue: string): string;
  dispatchWorkflowId(sweepId: number, group: string): string;
}

/** It tells this database's workflows and batch jobs from those of any other. */
export async function readInstallationId(database: Database): Promise<string> {
  return (await database.prisma.installation.findFirstOrThrow()).id;
}

export async function readTemporalNames(database: Database): Promise<TemporalNames> {
  const prefix = `hullsweep-${await readInstallationId(database)}`;
  return {
    controlQueue: `${prefix}-workflows`,
    runQueue: (queue) => `${prefix}-runs-${queue}`,
    dispatchWorkflowId: (sweepId, group) => `${prefix}/sweep-${sweepId}/${group}`,
  };
}
