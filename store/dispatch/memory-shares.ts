/** The memory that each worker gives to a run with no limit of its own. */
import type { Session } from '../database.js';

export async function publishMemoryShare({ prisma }: Session, id: string, bytes: number): Promise<void> {
  await prisma.worker.updateMany({ where: { id }, data: { memoryShare: bytes } });
}

/** By pool, the smallest share among its live workers. A run may go to any of them. */
export async function readMemoryShares({ query }: Session): Promise<Map<string, number>> {
  const rows = await query<{ pool: string; bytes: number }>(
    `SELECT pool, min(memory_share) AS bytes FROM workers
     WHERE alive_until > now() AND slots > 0 AND memory_share IS NOT NULL GROUP BY pool`,
  );
  return new Map(rows.map(({ pool, bytes }) => [pool, bytes]));
}
