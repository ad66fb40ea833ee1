import { randomUUID } from 'node:crypto';
import { insertArchivedSweep, presentInstances } from '../../store/archive-import.js';
import type { Artifact, ArtifactStore } from '../../store/artifacts.js';
import { findCodeFile, saveCodeFile } from '../../store/builds.js';
import { insertRows, refreshStatistics } from '../../store/insert-rows.js';
import { removeKeys, type Store } from '../../store/remove-sweep.js';
import { InputError } from '../../support/errors.js';
import { canonicalJson } from '../../support/hash.js';
import { importedId } from '../import/sweep-name.js';
import { type CheckedArchive, checkedParts } from './check-archive.js';
import { checkPoints, type Recheck } from './check-points.js';
import type { FileRecord, InstanceRecord } from './format.js';
import { type Restoration, restoreRuns } from './restore-runs.js';

/** The files that an import stores, so that they can be taken back if it fails. */
class Uploads {
  private readonly folders = new Map<FileRecord, string>();
  private readonly keys: string[] = [];

  constructor(private readonly artifacts: ArtifactStore) {}

  readonly expect = (record: FileRecord, folder: string): Artifact => {
    this.folders.set(record, folder);
    return { ...record, key: `${folder}/${record.name}` };
  };

  put(folder: string, name: string, content: Buffer): Promise<Artifact> {
    this.keys.push(`${folder}/${name}`);
    return this.artifacts.put(folder, name, content);
  }

  /** A file that nothing expects belongs to a model or a run that is here already. */
  async putIfExpected(record: FileRecord, content: Buffer): Promise<void> {
    const folder = this.folders.get(record);
    this.folders.delete(record);
    if (folder !== undefined) await this.put(folder, record.name, content);
  }

  takeBack(): Promise<void> {
    return removeKeys(this.artifacts, this.keys);
  }
}

async function restoreInstances(
  { session, sweepId, expect }: Restoration,
  records: readonly InstanceRecord[],
): Promise<void> {
  const present = await presentInstances(
    session,
    records.map(({ instance_id }) => instance_id),
  );
  const absent = new Map(
    records.flatMap((record) => (present.has(record.instance_id) ? [] : [[record.instance_id, record]])),
  );
  const instances = [...absent].map(([id, { sense, model, column_names: names }]) => {
    const folder = `instances/${id}-${randomUUID()}`;
    return {
      id,
      sense,
      artifact: model && expect(model, folder),
      column_names: names ? expect(names, folder) : null,
    };
  });
  await insertRows(session.query, 'instances', instances);
  const notColumns = { sense: undefined, model: undefined, column_names: undefined };
  const added = { known_feasible: null, known_unbounded: null };
  await insertRows(
    session.query,
    'sweep_instances',
    records.map((record) => ({ ...added, ...record, sweep_id: sweepId, ...notColumns })),
  );
}

interface Counts extends Recheck {
  readonly pending: number;
}

async function restoreParts(
  restoration: Restoration,
  { file, name, sweep }: CheckedArchive,
  uploads: Uploads,
  artifacts: ArtifactStore,
): Promise<Counts> {
  const { session } = restoration;
  const ownId = (id: string): string => (sweep.measured_elsewhere ? importedId(name, id) : id);
  const columnNames = new Map<string, Buffer | undefined>();
  const namedInstances = new Map<FileRecord | null | undefined, string>();
  let [pending, batches] = [0, 0];
  for await (const part of checkedParts(file)) {
    if (part.kind === 'sweep') {
      if (canonicalJson(part.sweep) !== canonicalJson(sweep))
        throw new InputError({ file, cause: 'the file changed while it was read' });
    } else if (part.kind === 'code') {
      if (await findCodeFile(session, part.hash)) continue;
      await saveCodeFile(
        session,
        await uploads.put(`code/${part.hash}-${randomUUID()}`, 'file', part.content),
      );
    } else if (part.kind === 'instances') {
      for (const { instance_id: id, model, column_names } of part.records) {
        if (model) columnNames.set(id, undefined);
        namedInstances.set(column_names, id);
      }
      await restoreInstances(
        restoration,
        part.records.map((record) => ({ ...record, instance_id: ownId(record.instance_id) })),
      );
    } else if (part.kind === 'runs') {
      // Triggers keep the query plans that they made for smaller tables, so statistics are renewed as the rows double.
      if (Number.isInteger(Math.log2(++batches))) await refreshStatistics(session.query);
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
      const named = namedInstances.get(part.record);
      if (named) columnNames.set(named, part.content);
      await uploads.putIfExpected(part.record, part.content);
    }
  }
  await refreshStatistics(session.query);
  return { pending, ...(await checkPoints(restoration, artifacts, columnNames, sweep.check_tolerance)) };
}

function notesOn({ pending, refuted, unconfirmed }: Counts): string[] {
  const notes: [count: number, note: string][] = [
    [refuted, `${refuted} of its points fail the check here, although the archive says that they pass`],
    [unconfirmed, `${unconfirmed} of its points could not be checked again, and now count as unchecked`],
    [pending, `no result yet for ${pending} of its runs; to finish them, run its sweep file under this name`],
  ];
  return notes.flatMap(([count, note]) => (count > 0 ? note : []));
}

export interface Restored {
  readonly name: string;
  readonly state: string;
  readonly instances: number;
  readonly runs: number;
  readonly notes: readonly string[];
}

/** One transaction, which ends after the last point is checked, so that no other sweep is ever judged by an unchecked one. */
export async function restoreSweep(
  { database, artifacts }: Store,
  archive: CheckedArchive,
): Promise<Restored> {
  const { name, sweep, entries } = archive;
  const state = sweep.measured_elsewhere ? 'imported' : 'cancelled';
  const uploads = new Uploads(artifacts);
  const counts = await database.transaction(async (session) => {
    const ids = await insertArchivedSweep(session, {
      reformulations: {},
      metrics: {},
      ...sweep,
      name,
      state,
      entries,
    });
    const restoration = { ...ids, session, name, expect: uploads.expect, shared: new Set<number>() };
    try {
      return await restoreParts(restoration, archive, uploads, artifacts);
    } catch (error) {
      // A failed commit is not caught here, because it may have succeeded although its answer was lost.
      await uploads.takeBack().catch(() => undefined);
      throw error;
    }
  });
  return { name, state, instances: sweep.instances, runs: sweep.runs, notes: notesOn(counts) };
}
