import { randomUUID } from 'node:crypto';
import type { Artifact } from '../../store/artifacts.js';
import type { Database } from '../../store/database.js';
import { insertRows, refreshStatistics } from '../../store/insert-rows.js';
import { removeKeys, type Store } from '../../store/remove-sweep.js';
import { InputError } from '../../support/errors.js';
import { canonicalJson } from '../../support/hash.js';
import { reserveName } from '../../store/imported-sweeps.js';
import { importedId } from '../import/sweep-name.js';
import { type CheckedArchive, checkedParts } from './check-archive.js';
import type { FileRecord, InstanceRecord } from './format.js';
import { type Restoration, restoreRuns } from './restore-runs.js';

const stateOf = ({ sweep }: CheckedArchive): string => (sweep.measured_elsewhere ? 'imported' : 'cancelled');

/**
 * The sweep gets no rows in `sweep_solvers`, which is where workers find work. So nothing that the archive
 * names is ever started, until the user runs a sweep file of their own under this name.
 */
async function insertSweep(query: Database['query'], archive: CheckedArchive): Promise<number> {
  const { source, check_tolerance, created_at, started_at, solvers, epsilons } = archive.sweep;
  const row = {
    name: archive.name,
    state: stateOf(archive),
    source,
    check_tolerance,
    created_at,
    started_at,
  };
  const [id] = await insertRows(query, 'sweeps', [row], 'RETURNING id');
  await insertRows(
    query,
    'solvers',
    Object.entries(solvers).map(([id, solver]) => ({ id, ...solver })),
    'ON CONFLICT DO NOTHING',
  );
  await insertRows(
    query,
    'sweep_epsilons',
    epsilons.map((epsilon) => ({ ...epsilon, sweep_id: id })),
  );
  return id as number;
}

async function restoreInstances(
  { query, sweepId, expect }: Restoration,
  records: readonly InstanceRecord[],
): Promise<void> {
  const present = await query<{ id: string }>('SELECT id FROM instances WHERE id = ANY($1)', [
    records.map(({ instance_id }) => instance_id),
  ]);
  const absent = new Map(records.map((record) => [record.instance_id, record]));
  for (const { id } of present) absent.delete(id);
  const instances = [...absent].map(([id, { sense, model }]) => ({
    id,
    sense,
    artifact: model && expect(model, `instances/${id}-${randomUUID()}`),
  }));
  await insertRows(query, 'instances', instances);
  await insertRows(
    query,
    'sweep_instances',
    records.map((record) => ({ ...record, sweep_id: sweepId, sense: undefined, model: undefined })),
  );
}

export interface Restored {
  readonly name: string;
  readonly state: string;
  readonly instances: number;
  readonly runs: number;
  readonly notes: readonly string[];
}

/** One transaction, which ends after the last file is stored; when it fails, the files are taken back. */
export async function restoreSweep(
  { database, artifacts }: Store,
  archive: CheckedArchive,
): Promise<Restored> {
  const { file, name, sweep } = archive;
  const folders = new Map<FileRecord, string>();
  const keys: string[] = [];
  function expect(record: FileRecord, folder: string): Artifact {
    folders.set(record, folder);
    return { ...record, key: `${folder}/${record.name}` };
  }
  const ownId = (id: string): string => (sweep.measured_elsewhere ? importedId(name, id) : id);
  let [pending, pages] = [0, 0];

  await database.transaction(async (session) => {
    const { query } = session;
    await reserveName(session, name);
    await query("SET LOCAL timezone = 'UTC'");
    const [last] = await query<{ id: number | null }>('SELECT max(id) AS id FROM runs');
    const restoration = {
      query,
      name,
      expect,
      sweepId: await insertSweep(query, archive),
      lastLocalRun: last?.id ?? 0,
      shared: new Set<number>(),
    };
    try {
      for await (const part of checkedParts(file)) {
        if (part.kind === 'sweep') {
          if (canonicalJson(part.sweep) !== canonicalJson(sweep))
            throw new InputError({ file, cause: 'the file changed while it was read' });
        } else if (part.kind === 'instances') {
          await restoreInstances(
            restoration,
            part.records.map((record) => ({ ...record, instance_id: ownId(record.instance_id) })),
          );
        } else if (part.kind === 'runs') {
          // Each time the pages double, since triggers keep the plans that they made for smaller tables.
          if (Number.isInteger(Math.log2(++pages))) await refreshStatistics(query);
          pending += part.records.filter(({ result }) => !result).length;
          await restoreRuns(
            restoration,
            part.records.map((run) => ({
              ...run,
              identity: ownId(run.identity),
              instance_id: ownId(run.instance_id),
            })),
          );
        } else {
          const folder = folders.get(part.record);
          if (folder === undefined) continue;
          folders.delete(part.record);
          keys.push(`${folder}/${part.record.name}`);
          await artifacts.put(folder, part.record.name, part.content);
        }
      }
      await refreshStatistics(query);
    } catch (error) {
      // Not around the commit, which may have succeeded although its answer was lost.
      await removeKeys(artifacts, keys).catch(() => undefined);
      throw error;
    }
  });
  const notes =
    pending > 0
      ? [`no result yet for ${pending} of its runs; to finish them, run its sweep file under this name`]
      : [];
  return { name, state: stateOf(archive), instances: sweep.instances, runs: sweep.runs, notes };
}
