import { randomUUID } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { acquireRun, recordResult, releaseRun } from '../../store/attempts.js';
import { setSweepState } from '../../store/sweeps.js';
import { seedSweep, useDatabase } from '../support/database.js';

const store = useDatabase();

async function addWorker() {
  const facts = { host: 'h', process: {}, pool: 'default', slots: 1, cpuModel: '', hullsweepVersion: '' };
  const { id } = await store.database.prisma.worker.create({
    data: { id: randomUUID(), ...facts, aliveUntil: new Date(Date.now() + 3_600_000) },
  });
  return {
    async acquire(sweepId, runId, pool = 'default') {
      const attemptId = randomUUID();
      const run = await acquireRun(store.database, sweepId, runId, { attemptId, workerId: id, pool });
      return typeof run === 'string' ? { answer: run, attemptId } : { ...run, answer: 'acquired', attemptId };
    },
    die: () => store.database.prisma.worker.update({ where: { id }, data: { aliveUntil: new Date(0) } }),
  };
}

describe('acquiring a run', () => {
  it('gives it to one of many workers that ask at once', async () => {
    const { sweepId, runIds } = await seedSweep(store.database, [{}]);
    const workers = await Promise.all(Array.from({ length: 8 }, addWorker));
    const answers = (await Promise.all(workers.map((worker) => worker.acquire(sweepId, runIds[0])))).map(
      ({ answer }) => answer,
    );
    expect(answers.sort()).toEqual(['acquired', ...Array(7).fill('busy')]);
  });

  it('ends an attempt whose row came from elsewhere, and keeps one whose row is refused', async () => {
    const {
      sweepId,
      runIds: [runId],
    } = await seedSweep(store.database, [{}]);
    const { prisma } = store.database;
    const { attemptId } = await (await addWorker()).acquire(sweepId, runId);
    await expect(recordResult(store.database, { runId, attemptId, status: 'nonsense' })).rejects.toThrow();
    await prisma.result.create({ data: { runId, status: 'timeout' } });
    expect(await recordResult(store.database, { runId, attemptId, status: 'error' })).toBe(false);
    expect(await prisma.attempt.count({ where: { runId } })).toBe(0);
  });

  it('keeps a late attempt from writing, and a row from changing', async () => {
    const {
      sweepId,
      runIds: [runId],
    } = await seedSweep(store.database, [{}]);
    const [first, second] = [await addWorker(), await addWorker()];
    const late = await first.acquire(sweepId, runId);
    await first.die();
    const current = await second.acquire(sweepId, runId);
    expect(current).toMatchObject({ answer: 'acquired', losses: 1 });
    expect(await recordResult(store.database, { runId, attemptId: late.attemptId, status: 'error' })).toBe(
      false,
    );
    expect(
      await recordResult(store.database, { runId, attemptId: current.attemptId, status: 'infeasible' }),
    ).toBe(true);
    expect(await recordResult(store.database, { runId, attemptId: current.attemptId, status: 'error' })).toBe(
      false,
    );
    await expect(store.database.query("UPDATE results SET status = 'optimal'")).rejects.toThrow(
      'written once',
    );
    expect(await store.database.prisma.result.findUnique({ where: { runId } })).toMatchObject({
      status: 'infeasible',
    });
    expect((await second.acquire(sweepId, runId)).answer).toBe('unwanted');
  });

  it('counts no loss for a run that was handed back', async () => {
    const {
      sweepId,
      runIds: [runId],
    } = await seedSweep(store.database, [{}]);
    const worker = await addWorker();
    await releaseRun(store.database, runId, (await worker.acquire(sweepId, runId)).attemptId);
    expect(await worker.acquire(sweepId, runId)).toMatchObject({ answer: 'acquired', losses: 0 });
  });

  it('refuses what Postgres does not plan: another pool, another sweep, a paused sweep', async () => {
    const {
      sweepId,
      runIds: [runId],
    } = await seedSweep(store.database, [{}]);
    const other = await seedSweep(store.database, [{}]);
    const worker = await addWorker();
    expect((await worker.acquire(sweepId, runId, 'licensed')).answer).toBe('unwanted');
    expect((await worker.acquire(other.sweepId, runId)).answer).toBe('unwanted');
    await setSweepState(store.database, sweepId, 'paused');
    expect((await worker.acquire(sweepId, runId)).answer).toBe('unwanted');
  });

  it('holds two sweeps together to the stricter count of seats', async () => {
    const sweeps = [
      await seedSweep(store.database, Array(6).fill({}), { seats: 3 }),
      await seedSweep(store.database, Array(6).fill({}), { seats: 5 }),
    ];
    const worker = await addWorker();
    const attempts = await Promise.all(
      sweeps.flatMap(({ sweepId, runIds }) => runIds.map((runId) => worker.acquire(sweepId, runId))),
    );
    expect(attempts.map(({ answer }) => answer).sort()).toEqual([
      ...Array(3).fill('acquired'),
      ...Array(9).fill('no-seat'),
    ]);
  });
});
