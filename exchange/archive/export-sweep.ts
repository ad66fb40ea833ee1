import type { Artifact, ArtifactStore } from '../../store/artifacts.js';
import { BORROWED_REFERENCES } from '../../store/borrowed-references.js';
import type { Database } from '../../store/database.js';
import type { Store } from '../../store/remove-sweep.js';
import type { Sweep } from '../../store/sweeps.js';
import { EnvironmentError, messageOf } from '../../support/errors.js';
import { sha256 } from '../../support/hash.js';
import { hullsweepVersion } from '../../support/package-files.js';
import { type Entry, writeEntries } from './entries.js';
import {
  artifactsOf,
  filePath,
  type FileRecord,
  FORMAT,
  type InstanceRecord,
  modelOf,
  type PageKind,
  pagePath,
  portableResult,
  RECORDS_A_PAGE,
  RESULT_RECORD,
  type RunRecord,
  SUMS_PATH,
  SWEEP_PATH,
  type SweepRecord,
  withoutKey,
} from './format.js';

type Query = Database['query'];

/** The sweep's runs, and the runs of other sweeps that its verdicts rest on. */
const PLACES = `
  CREATE TEMPORARY TABLE places ON COMMIT DROP AS
  SELECT run_id, instance_name, solver_name, superseded FROM sweep_runs WHERE sweep_id = $1
  UNION ALL SELECT run_id, instance_name, solver_name, superseded FROM (${BORROWED_REFERENCES}) b WHERE sweep_id = $1`;

const SWEEP = `
  SELECT name, state = 'imported' AS measured_elsewhere, source, check_tolerance,
    to_json(created_at) AS created_at, to_json(started_at) AS started_at,
    (SELECT coalesce(json_object_agg(id, json_build_object('spec', spec, 'version', version)), '{}') FROM solvers
      WHERE id IN (SELECT solver_id FROM runs JOIN places ON run_id = id)) AS solvers,
    (SELECT coalesce(json_agg(json_build_object('reformulation', reformulation, 'epsilon', epsilon)), '[]')
      FROM sweep_epsilons WHERE sweep_id = $1) AS epsilons,
    (SELECT count(*)::int FROM sweep_instances WHERE sweep_id = $1) AS instances,
    (SELECT count(DISTINCT run_id)::int FROM places) AS runs
  FROM sweeps WHERE id = $1`;

const INSTANCES = `
  SELECT name, instance_id, sense, artifact AS model, family, parameters, known_optimum, known_best, known_bound, known_infeasible
  FROM sweep_instances JOIN instances ON id = instance_id WHERE sweep_id = $1 ORDER BY name`;

const RUNS = `
  SELECT identity, repetition, instance_id, reformulation, reformulation_version, epsilon, solver_id, mode, seed,
    time_limit, memory_limit, tolerances, p.places, ${RESULT_RECORD} AS result
  FROM runs r JOIN (SELECT run_id, jsonb_agg(to_jsonb(places) - 'run_id') AS places FROM places GROUP BY run_id) p ON p.run_id = r.id
  ORDER BY identity COLLATE "C", repetition DESC`;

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
  query: Query,
  artifacts: ArtifactStore,
  sweep: SweepRecord,
  tally: { files: number },
): AsyncGenerator<Entry> {
  const sums: string[] = [];
  function jsonEntry(path: string, value: unknown): Entry {
    const content = Buffer.from(`${JSON.stringify(value)}\n`);
    sums.push(`${sha256(content)}  ${path}\n`);
    return { path, content };
  }

  async function* pages<Row>(
    kind: PageKind,
    filesOf: (row: Row) => FileRecord[],
    portable: (row: Row) => Row,
  ): AsyncGenerator<Entry> {
    for (let page = 0; page * RECORDS_A_PAGE < sweep[kind]; page++) {
      const rows = await query<Row>(`FETCH ${RECORDS_A_PAGE} FROM ${kind}`);
      yield jsonEntry(pagePath(kind, page), rows.map(portable));
      for (const [index, row] of rows.entries()) {
        const fetched = (filesOf(row) as Artifact[]).map(async (file) => ({
          path: filePath(kind, page * RECORDS_A_PAGE + index, file.name),
          content: await fetchFile(artifacts, file),
        }));
        tally.files += fetched.length;
        yield* await Promise.all(fetched);
      }
    }
  }

  yield jsonEntry(SWEEP_PATH, sweep);
  yield* pages<InstanceRecord>('instances', modelOf, (row) => ({
    ...row,
    model: row.model && withoutKey(row.model),
  }));
  yield* pages<RunRecord>('runs', artifactsOf, (row) => ({ ...row, result: portableResult(row) }));
  yield { path: SUMS_PATH, content: Buffer.from(sums.join('')) };
}

/** From one snapshot of the database, so a sweep may be exported while it runs. */
export function exportSweep(
  { database, artifacts }: Store,
  { id, name }: Sweep,
  file: string,
): Promise<{ runs: number; files: number }> {
  return database.transaction(async ({ query }) => {
    await query("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ; SET LOCAL timezone = 'UTC'");
    await query(PLACES, [id]);
    await query('ANALYZE places');
    const [fields] = await query<Omit<SweepRecord, 'format' | 'hullsweep_version'>>(SWEEP, [id]);
    if (!fields) throw new EnvironmentError(`the sweep ${JSON.stringify(name)} has just been removed`);
    await query(`DECLARE instances NO SCROLL CURSOR FOR ${INSTANCES}`, [id]);
    await query(`DECLARE runs NO SCROLL CURSOR FOR ${RUNS}`);
    const tally = { runs: fields.runs, files: 0 };
    await writeEntries(
      file,
      entriesOf(query, artifacts, { format: FORMAT, hullsweep_version: hullsweepVersion, ...fields }, tally),
    );
    return tally;
  });
}
