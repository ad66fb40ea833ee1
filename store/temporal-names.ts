import type { Database } from './database.js';

/** The names that one database uses in Temporal. */
export interface TemporalNames {
  /** The task queue of the workflows, and of the activity that plans their chunks. */
  readonly controlQueue: string;
  poolQueue(pool: string): string;
  dispatchWorkflowId(sweepId: number, group: string): string;
}

/** It tells this database's workflows and batch jobs from those of any other. */
export async function readInstallationId(database: Database): Promise<string> {
  return (await database.prisma.installation.findFirstOrThrow()).id;
}

export async function readTemporalNames(database: Database): Promise<TemporalNames> {
  const prefix = `hullsweep-${await readInstallationId(database)}`;
  return {
    controlQueue: `${prefix}-control`,
    poolQueue: (pool) => `${prefix}-pool-${pool}`,
    dispatchWorkflowId: (sweepId, group) => `${prefix}/sweep-${sweepId}/${group}`,
  };
}
