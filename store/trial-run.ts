/** What `doctor` asks of Postgres: the writes and reads of a sweep, in a transaction that is rolled back. */
import { EnvironmentError } from '../support/errors.js';
import type { Database, Session } from './database.js';
import { readMigrations } from './migrate.js';
import { namesCreated, readRules } from './rules.js';

/** No sequence gives this id, and using it takes none from the real sweeps and runs. */
const ID = -1;
const NAME = 'hullsweep doctor';
const CHECK_TOLERANCE = 1e-5;

async function writeSweepOfOneRun({ prisma, query }: Session, finishedAt: Date): Promise<void> {
  // A plan is loaded through a temporary table, which is a right of its own.
  await query('CREATE TEMPORARY TABLE trial () ON COMMIT DROP');
  const [sweepId, runId, instanceId, solverId] = [ID, ID, NAME, NAME];
  // A line break keeps the name apart from every real sweep's.
  await prisma.sweep.create({
    data: { id: ID, name: `${NAME}\n`, state: 'running', checkTolerance: CHECK_TOLERANCE },
  });
  await prisma.instance.create({ data: { id: instanceId, sense: 'minimize' } });
  await prisma.solver.create({ data: { id: solverId, spec: {} } });
  await prisma.sweepInstance.create({ data: { sweepId, name: NAME, instanceId } });
  await prisma.sweepSolver.create({
    data: { sweepId, name: NAME, solverId, pool: NAME, licence: NAME },
  });
  const formulation = { reformulation: 'bigm', reformulationVersion: 1 };
  await prisma.run.create({
    data: {
      id: runId,
      identity: NAME,
      instanceId,
      solverId,
      ...formulation,
      mode: 'solve',
      seed: 0,
      timeLimit: 10,
    },
  });
  await prisma.sweepRun.create({ data: { sweepId, runId, instanceName: NAME, solverName: NAME } });
  await prisma.result.create({
    data: { runId, status: 'optimal', objective: 1, bound: 1, seconds: 1, finishedAt },
  });
}

/** Gives their number. The schema may also hold views of other programs, which are left alone. */
async function runViews({ query }: Session): Promise<number> {
  const names = [...readMigrations(), readRules()].flatMap(({ sql }) => namesCreated('VIEW', sql));
  const views = await query<{ name: string; hasSweep: boolean }>(
    `SELECT table_name AS name, bool_or(column_name = 'sweep_id') AS "hasSweep" FROM information_schema.columns
     WHERE table_schema = current_schema AND table_name = ANY($1) GROUP BY table_name`,
    [names],
  );
  for (const { name, hasSweep } of views)
    await query(`SELECT * FROM ${name} ${hasSweep ? `WHERE sweep_id = ${ID}` : ''} LIMIT 1`);
  return views.length;
}

class Rollback extends Error {}

/** Gives the number of views that ran. It leaves nothing behind, and no other session sees its rows. */
export async function tryRunInDatabase(
  database: Database,
  readSweep: (session: Session, sweepId: number) => Promise<unknown>,
): Promise<number> {
  let views = 0;
  try {
    await database.transaction(async (session) => {
      const finishedAt = new Date();
      await writeSweepOfOneRun(session, finishedAt);
      const [row] = await session.query<{ time: Date }>(
        `SELECT finished_at AS time FROM verdicts WHERE sweep_id = ${ID}`,
      );
      if (row?.time.getTime() !== finishedAt.getTime()) {
        throw new EnvironmentError(
          "a time changes on its way through the database, as when a pooler drops the session's settings; set the user's TimeZone to UTC and its DateStyle to ISO",
        );
      }
      await readSweep(session, ID);
      views = await runViews(session);
      throw new Rollback();
    });
  } catch (error) {
    if (!(error instanceof Rollback)) throw error;
  }
  return views;
}
