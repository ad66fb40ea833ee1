import { type SweepSnapshot, withSweepSnapshot } from '../../store/archive-export.js';
import type { Artifact, ArtifactStore } from '../../store/artifacts.js';
import { findCodeFile } from '../../store/builds.js';
import type { Store } from '../../store/remove-sweep.js';
import type { Sweep } from '../../store/sweeps.js';
import { EnvironmentError, messageOf } from '../../support/errors.js';
import { sha256 } from '../../support/hash.js';
import { hullsweepVersion } from '../../support/package-files.js';
import { type Entry, writeEntries } from './entries.js';
import {
  artifactsOf,
  type BatchKind,
  batchPath,
  codeHashesOf,
  codePath,
  filePath,
  type FileRecord,
  FORMAT,
  type InstanceRecord,
  modelFilesOf,
  portableResult,
  RECORDS_A_BATCH,
  type RunRecord,
  SUMS_PATH,
  SWEEP_PATH,
  type SweepRecord,
  withoutKey,
} from './format.js';

type Snapshot = SweepSnapshot<Omit<SweepRecord, 'format' | 'hullsweep_version'>>;

async function fetchFile(artifacts: ArtifactStore, file: Artifact): Promise<Buffer> {
  try {
    return await artifacts.get(file);
  } catch (error) {
    throw error instanceof EnvironmentError
      ? error
      : new EnvironmentError(`cannot read the stored file ${file.key}: ${messageOf(error)}`);
  }
}

async function* entriesOf(
  { session, sweep, next }: Snapshot,
  artifacts: ArtifactStore,
  tally: { files: number },
): AsyncGenerator<Entry> {
  const sums: string[] = [];
  function jsonEntry(path: string, value: unknown): Entry {
    const content = Buffer.from(`${JSON.stringify(value)}\n`);
    sums.push(`${sha256(content)}  ${path}\n`);
    return { path, content };
  }

  async function* batches<Row>(
    kind: BatchKind,
    filesOf: (row: Row) => FileRecord[],
    portable: (row: Row) => Row,
  ): AsyncGenerator<Entry> {
    for (let batch = 0; batch * RECORDS_A_BATCH < sweep[kind]; batch++) {
      const rows = await next<Row>(kind, RECORDS_A_BATCH);
      yield jsonEntry(batchPath(kind, batch), rows.map(portable));
      for (const [index, row] of rows.entries()) {
        const fetched = (filesOf(row) as Artifact[]).map(async (file) => ({
          path: filePath(kind, batch * RECORDS_A_BATCH + index, file.name),
          content: await fetchFile(artifacts, file),
        }));
        tally.files += fetched.length;
        yield* await Promise.all(fetched);
      }
    }
  }

  yield jsonEntry(SWEEP_PATH, { format: FORMAT, hullsweep_version: hullsweepVersion, ...sweep });
  for (const hash of codeHashesOf(sweep)) {
    const file = await findCodeFile(session, hash);
    if (!file) throw new EnvironmentError("a reformulation's file is not stored: run its sweep file again");
    tally.files++;
    yield { path: codePath(hash), content: await fetchFile(artifacts, file) };
  }
  yield* batches<InstanceRecord>('instances', modelFilesOf, (row) => ({
    ...row,
    model: row.model && withoutKey(row.model),
    column_names: row.column_names && withoutKey(row.column_names),
  }));
  yield* batches<RunRecord>('runs', artifactsOf, (row) => ({ ...row, result: portableResult(row) }));
  yield { path: SUMS_PATH, content: Buffer.from(sums.join('')) };
}

export async function exportSweep(
  { database, artifacts }: Store,
  { id, name }: Sweep,
  file: string,
): Promise<{ runs: number; files: number }> {
  const written = await withSweepSnapshot(database, id, async (snapshot: Snapshot) => {
    const tally = { runs: snapshot.sweep.runs, files: 0 };
    await writeEntries(file, entriesOf(snapshot, artifacts, tally));
    return tally;
  });
  if (!written) throw new EnvironmentError(`the sweep ${JSON.stringify(name)} has just been removed`);
  return written;
}
