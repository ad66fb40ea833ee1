import { randomUUID } from 'node:crypto';
import type { Artifact } from '../../store/artifacts.js';
import type { Database } from '../../store/database.js';
import { insertRows } from '../../store/insert-rows.js';
import { shufflePosition } from '../../sweep/identity.js';
import { canonicalJson } from '../../support/hash.js';
import { groupBy } from '../../analysis/arms.js';
import { type FileRecord, portableResult, RESULT_RECORD, type RunRecord } from './format.js';

export interface Restoration {
  readonly query: Database['query'];
  readonly sweepId: number;
  readonly name: string;
  /** Runs up to this id were here before the import. */
  readonly lastLocalRun: number;
  /** The local runs that stand for archived ones already. */
  readonly shared: Set<number>;
  /** Says that the file, when it comes, is to be stored in this folder. */
  readonly expect: (file: FileRecord, folder: string) => Artifact;
}

type StoredRun = Pick<RunRecord, 'identity' | 'repetition' | 'result'> & { id: number };

/**
 * A run that is here with the very same result is shared. A different measurement is kept beside the local ones,
 * under a repetition below theirs, so that local sweeps go on taking the latest local one.
 */
export async function restoreRuns(
  { query, sweepId, name, lastLocalRun, shared, expect }: Restoration,
  records: readonly RunRecord[],
): Promise<void> {
  const stored = groupBy(
    await query<StoredRun>(
      `SELECT id, identity, repetition, ${RESULT_RECORD} AS result FROM runs r WHERE identity = ANY($1)`,
      [records.map(({ identity }) => identity)],
    ),
    ({ identity }) => identity,
  );
  const ids = new Map<RunRecord, number | undefined>();
  const lowest = new Map<string, number>();
  const fresh: { record: RunRecord; repetition: number }[] = [];
  for (const record of records) {
    const present = stored.get(record.identity) ?? [];
    const local = present.filter(({ id }) => id <= lastLocalRun);
    const twin = local.find(
      (run) => !shared.has(run.id) && canonicalJson(portableResult(run)) === canonicalJson(record.result),
    );
    if (twin) {
      shared.add(twin.id);
      ids.set(record, twin.id);
      continue;
    }
    const below = (lowest.get(record.identity) ?? Math.min(...present.map((run) => run.repetition))) - 1;
    lowest.set(record.identity, below);
    fresh.push({ record, repetition: local.length > 0 ? below : record.repetition });
  }

  const runs = fresh.map(({ record, repetition }) => ({
    ...record,
    repetition,
    places: undefined,
    result: undefined,
  }));
  const newIds = await insertRows(query, 'runs', runs, 'RETURNING id');
  const results = fresh.flatMap(({ record }, index) => {
    const [run_id, { result }] = [newIds[index], record];
    ids.set(record, run_id);
    const folder = `runs/${run_id}/${randomUUID()}`;
    return result
      ? [{ ...result, run_id, artifacts: result.artifacts.map((file) => expect(file, folder)) }]
      : [];
  });
  await insertRows(query, 'results', results);
  const places = records.flatMap((record) => {
    const position = shufflePosition(name, record.identity);
    return record.places.map((place) => ({ ...place, sweep_id: sweepId, run_id: ids.get(record), position }));
  });
  await insertRows(query, 'sweep_runs', places);
}
