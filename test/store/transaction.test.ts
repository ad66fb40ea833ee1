import { expect, it } from 'vitest';
import { useDatabase } from '../support/database.js';

const store = useDatabase();

const sweepWithEpsilon = (name: string) => ({
  data: {
    name,
    state: 'paused',
    checkTolerance: 0,
    epsilons: { create: { reformulation: 'hull', epsilon: 0.1 } },
  },
});

it('shows what Prisma wrote to raw SQL in the same transaction, and to others once it commits', async () => {
  const { database } = store;
  await database.transaction(async ({ prisma, query }) => {
    await prisma.sweep.create(sweepWithEpsilon('kept'));
    expect(await query('SELECT name FROM sweeps')).toEqual([{ name: 'kept' }]);
    expect(await database.prisma.sweep.count()).toBe(0);
  });
  expect(await database.prisma.sweepEpsilon.count()).toBe(1);
});

it("rolls back Prisma's nested writes when the work fails", async () => {
  const failing = store.database.transaction(async ({ prisma }) => {
    await prisma.sweep.create(sweepWithEpsilon('lost'));
    throw new Error('failed');
  });
  await expect(failing).rejects.toThrow('failed');
  expect(await store.database.prisma.sweep.count({ where: { name: 'lost' } })).toBe(0);
});
