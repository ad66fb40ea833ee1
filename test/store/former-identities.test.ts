import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { DEFAULT_TOLERANCES } from '../../solvers/types.js';
import { formerRunIdentity, runIdentity } from '../../sweep/identity.js';
import { seedSweep, useDatabase } from '../support/database.js';

const store = useDatabase();
const MIGRATION = readFileSync('prisma/migrations/0016_check_out_of_identity/migration.sql', 'utf8');

it("gives today's identity to runs that were hashed with their check, whatever their numbers", async () => {
  const { prisma, query } = store.database;
  await seedSweep(store.database, [], { instanceId: 'model' });
  const factsWith = (number: number, check: number) => ({
    ...{
      instanceId: 'model',
      reformulation: 'hull',
      reformulationVersion: 2,
      solverId: 'solver',
      mode: 'solve',
    },
    seed: 7,
    epsilon: number < 1 ? number : null,
    limits: { seconds: number || 1, memoryBytes: number > 1 ? number : null },
    tolerances: { ...DEFAULT_TOLERANCES, absoluteGap: number, check },
  });
  const insert = async ({ limits, ...facts }, identity: string) => {
    const data = { ...facts, identity, timeLimit: limits.seconds, memoryLimit: limits.memoryBytes };
    return (await prisma.run.create({ data })).id;
  };
  const expected = [];
  for (const number of [0, 1e-10, 1.5e-7, 1e-6, 2.5e-5, 0.125, 1 / 3, 60, 2 ** 33, 1e15, 1e21]) {
    const [loose, tight] = [factsWith(number, 1e-2), factsWith(number, 1e-7)];
    const identity = runIdentity(loose);
    expected.push(
      { id: await insert(loose, identity), identity, repetition: 0 },
      { id: await insert(loose, formerRunIdentity(loose)), identity, repetition: 1 },
      { id: await insert(tight, formerRunIdentity(tight)), identity, repetition: 2 },
    );
  }
  await query(MIGRATION);
  expect(await query('SELECT id, identity, repetition FROM runs ORDER BY id')).toEqual(expected);
});
