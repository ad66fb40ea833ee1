import type { Database } from './database.js';

/** The names that one database uses in Temporal. */
export interface TemporalNames {
  /** For workflows and their paging. */
  readonly controlQueue: string;
  poolQueue(pool: string): string;
  laneWorkflow(sweepId: number, lane: string): string;
}

export async function readTemporalNames(database: Database): Promise<TemporalNames> {
  const prefix = `hullsweep-${(await database.prisma.installation.findFirstOrThrow()).id}`;
  return {
    controlQueue: `${prefix}-control`,
    poolQueue: (pool) => `${prefix}-pool-${pool}`,
    laneWorkflow: (sweepId, lane) => `${prefix}/sweep-${sweepId}/${lane}`,
  };
}
