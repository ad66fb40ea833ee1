import { randomUUID } from 'node:crypto';
import { runsWithIdentities } from '../../store/archive/archive-import.js';
import type { Artifact } from '../../store/artifacts.js';
import type { Session } from '../../store/database.js';
import { insertRows } from '../../store/insert-rows.js';
import { groupBy } from '../../support/group-by.js';
import { shufflePosition } from '../../sweep/identity.js';
import { canonicalJson } from '../../support/hash.js';
import { columnsOf, type FileRecord, portableResult, type RunRecord } from './format.js';

export interface Restoration {
  readonly session: Session;
  readonly sweepId: number;
  readonly name: string;
  /** Runs up to this id were here before the import. */
  readonly lastLocalRun: number;
  /** The local runs that stand for archived ones already. */
  readonly shared: Set<number>;
  /** Gives the record of a file that is still to come in the archive, and has it stored in this folder then. */
  readonly expect: (file: FileRecord, folder: string) => Artifact;
  /** The records whose files the archive lacks. No row names them. */
  readonly lacking: WeakSet<FileRecord>;
}

const PLACE_DEFAULTS = {
  reformulation_name: null,
  planned_identity: null,
  time_limit: null,
  memory_limit: null,
  after_drop: false,
};

/** What a run measured. Each store makes its own check of the point, and may have filled in the program's hash. */
function measurementOf(run: Pick<RunRecord, 'result'>): string {
  const result = portableResult(run);
  const derived = { violation: null, check_note: null, checked_objective: null, program_hash: null };
  return canonicalJson(result && { ...result, ...derived });
}

/**
 * A run that is here with the very same measurement is shared. A different measurement is kept beside the local ones,
 * under a repetition below theirs, so that local sweeps go on taking the latest local one.
 */
export async function restoreRuns(
  { session, sweepId, name, lastLocalRun, shared, expect, lacking }: Restoration,
  records: readonly RunRecord[],
): Promise<void> {
  const { query } = session;
  const stored = groupBy(
    await runsWithIdentities<RunRecord['result']>(
      session,
      records.map(({ identity }) => identity),
    ),
    ({ identity }) => identity,
  );
  const ids = new Map<RunRecord, number | undefined>();
  const repetitions = new Map<string, number[]>();
  const fresh: { record: RunRecord; repetition: number }[] = [];
  for (const record of records) {
    const present = stored.get(record.identity) ?? [];
    const local = present.filter(({ id }) => id <= lastLocalRun);
    const twin = local.find((run) => !shared.has(run.id) && measurementOf(run) === measurementOf(record));
    if (twin) {
      shared.add(twin.id);
      ids.set(record, twin.id);
      continue;
    }
    // Runs that an archive holds under former identities may come to share one, and a repetition with it.
    const taken = repetitions.get(record.identity) ?? present.map((run) => run.repetition);
    const goesBelow = local.length > 0 || taken.includes(record.repetition);
    const repetition = goesBelow ? Math.min(...taken) - 1 : record.repetition;
    repetitions.set(record.identity, [...taken, repetition]);
    fresh.push({ record, repetition });
  }

  const notColumns = { places: undefined, result: undefined, log_metrics: undefined };
  const runs = fresh.map(({ record, repetition }) => ({
    ...record,
    ...columnsOf('run', record),
    repetition,
    ...notColumns,
  }));
  const newIds = await insertRows(query, 'runs', runs, 'RETURNING id');
  const results = fresh.flatMap(({ record }, index) => {
    const [run_id, { result }] = [newIds[index], record];
    ids.set(record, run_id);
    if (!result) return [];
    const folder = `runs/${run_id}/${randomUUID()}`;
    const artifacts = result.artifacts
      .filter((file) => !lacking.has(file))
      .map((file) => expect(file, folder));
    return { ...columnsOf('result', result), run_id, artifacts };
  });
  await insertRows(query, 'results', results);

  const places = records.flatMap((record) => {
    const own = {
      sweep_id: sweepId,
      run_id: ids.get(record),
      position: shufflePosition(name, record.identity),
    };
    return record.places.map((place) => ({ ...PLACE_DEFAULTS, ...place, ...own }));
  });
  await insertRows(query, 'sweep_runs', places);
  const found = records.flatMap((record) =>
    Object.entries((record.result && record.log_metrics) ?? {}).map(([pattern, value]) => ({
      run_id: ids.get(record),
      pattern,
      value,
    })),
  );
  await insertRows(query, 'log_metrics', found, 'ON CONFLICT DO NOTHING');
}
