/** Stores a sweep of results that were measured elsewhere. */
import { InputError } from '../../support/errors.js';
import type { Database, Session } from '../database.js';
import type { Prisma } from '../generated/client.js';
import { insertRows, refreshStatistics } from '../insert-rows.js';
import { lockPlans } from '../plan/write-plan.js';

/** Rows of a table, by its columns' names. */
type Columns = Readonly<Record<string, unknown>>;

export interface EntryRow {
  readonly axis: string;
  readonly name: string;
  readonly label: string | null;
  readonly position: number;
  readonly options: Readonly<Record<string, unknown>>;
}

export interface ImportedSweep {
  readonly name: string;
  readonly checkTolerance: number;
  readonly entries: readonly EntryRow[];
  readonly epsilons: readonly { readonly reformulation: string; readonly epsilon: number }[];
  readonly instances: readonly { readonly instance: Columns; readonly inSweep: Columns }[];
  readonly runs: readonly {
    readonly run: Columns;
    readonly result: Columns;
    readonly inSweep: Columns;
    /** Changes to the result, to be made if it would count as solved. */
    readonly ifSolved?: Columns;
  }[];
}

/** Waits for any submission, keeps further ones out until the transaction ends, and refuses a name in use. */
export async function reserveName({ prisma, query }: Session, name: string): Promise<void> {
  await lockPlans(query);
  if ((await prisma.sweep.count({ where: { name } })) === 0) return;
  throw new InputError({
    cause: `there is already a sweep named ${JSON.stringify(name)}; give another --name, or remove that sweep`,
  });
}

export async function insertAxes(
  { prisma }: Session,
  sweepId: number,
  { entries, epsilons }: Pick<ImportedSweep, 'entries' | 'epsilons'>,
): Promise<void> {
  await prisma.sweepEntry.createMany({
    data: entries.map((entry) => ({ ...entry, sweepId, options: entry.options as Prisma.InputJsonObject })),
  });
  await prisma.sweepEpsilon.createMany({ data: epsilons.map((epsilon) => ({ ...epsilon, sweepId })) });
}

interface Judged {
  readonly id: number;
  readonly verdict: string;
  readonly solved: boolean;
}

async function verdictsByRun(query: Session['query'], sweepId: number): Promise<Map<number, Judged>> {
  const rows = await query<Judged>('SELECT run_id AS id, verdict, solved FROM verdicts WHERE sweep_id = $1', [
    sweepId,
  ]);
  return new Map(rows.map((row) => [row.id, row]));
}

/** One transaction: the sweep is there whole or not at all. Gives the verdicts of its runs, in their order. */
export function insertImportedSweep(database: Database, sweep: ImportedSweep): Promise<string[]> {
  const { name, checkTolerance, instances, runs } = sweep;
  return database.transaction(async (session) => {
    const { prisma, query } = session;
    await reserveName(session, name);
    const { id: sweepId } = await prisma.sweep.create({ data: { name, state: 'imported', checkTolerance } });
    await insertAxes(session, sweepId, sweep);
    await insertRows(
      query,
      'instances',
      instances.map(({ instance }) => instance),
    );
    await insertRows(
      query,
      'sweep_instances',
      instances.map(({ inSweep }) => ({ ...inSweep, sweep_id: sweepId })),
    );
    const runIds = await insertRows(
      query,
      'runs',
      runs.map(({ run }) => run),
      'RETURNING id',
    );
    // Each result's trigger joins the two tables that have just grown.
    await query('ANALYZE instances, runs');
    await insertRows(
      query,
      'results',
      runs.map(({ result }, index) => ({ ...result, run_id: runIds[index] })),
    );
    await insertRows(
      query,
      'sweep_runs',
      runs.map(({ inSweep }, index) => ({ ...inSweep, sweep_id: sweepId, run_id: runIds[index] })),
    );
    await refreshStatistics(query);

    const verdicts = await verdictsByRun(query, sweepId);
    const revised = runs.flatMap(({ result, ifSolved }, index) => {
      const run_id = runIds[index]!;
      return ifSolved && verdicts.get(run_id)!.solved ? { ...result, ...ifSolved, run_id } : [];
    });
    if (revised.length === 0) return runIds.map((id) => verdicts.get(id)!.verdict);
    await query('DELETE FROM results WHERE run_id = ANY($1)', [revised.map(({ run_id }) => run_id)]);
    await insertRows(query, 'results', revised);
    const final = await verdictsByRun(query, sweepId);
    return runIds.map((id) => final.get(id)!.verdict);
  });
}
