/**
 * An archive's entries, in order: `sweep.json`; pages of instances, each followed by its models; pages of runs,
 * each followed by its runs' files; and `SHA256SUMS`, which covers the JSON files, as they cover the rest.
 * Fields are named as the tables' columns. Any change that an older reader would refuse needs a new version.
 */
import { z } from 'zod';
import { MODES, STATUSES } from '../../solvers/types.js';

export const FORMAT = 'hullsweep-archive/1';
export const SWEEP_PATH = 'sweep.json';
export const SUMS_PATH = 'SHA256SUMS';
export const RECORDS_A_PAGE = 200;

export type PageKind = 'instances' | 'runs';

export const pagePath = (kind: PageKind, page: number): string => `${kind}/page-${page + 1}.json`;

/** `record` counts the records of its kind, through all pages. */
export const filePath = (kind: PageKind, record: number, name: string): string =>
  `${kind}/${record + 1}/${name}`;

const text = z.string();
const name = text.min(1).max(400);
const hash = text.regex(/^[\da-f]{64}$/);
const number = z.number().nullable();
const note = text.nullable();
const scalar = z.union([text, z.number(), z.boolean()]);

const file = z.strictObject({
  // It becomes the last part of an S3 key, which the embedded server makes a path of.
  name: text.regex(/^(?!\.\.?$)[^/\\\p{Cc}]{1,255}$/u, 'not a plain file name'),
  sha256: hash,
  bytes: z.int().nonnegative(),
});

const solver = z.strictObject({
  spec: z.looseObject({ solver: text, options: z.record(text, scalar) }),
  version: note,
});

export const sweepRecord = z.strictObject({
  format: z.literal(FORMAT),
  hullsweep_version: text,
  name,
  measured_elsewhere: z.boolean(),
  source: note,
  check_tolerance: z.number().nonnegative(),
  created_at: z.iso.datetime({ offset: true }),
  started_at: z.iso.datetime({ offset: true }),
  solvers: z.record(hash, solver),
  epsilons: z.array(z.strictObject({ reformulation: name, epsilon: z.number() })),
  instances: z.int().nonnegative().max(2_000_000),
  runs: z.int().nonnegative().max(20_000_000),
});

export const instanceRecord = z.strictObject({
  name,
  instance_id: hash,
  sense: z.enum(['minimize', 'maximize']),
  model: file.nullable(),
  family: note,
  parameters: z.record(text, z.union([text, z.number()])),
  known_optimum: number,
  known_best: number,
  known_bound: number,
  known_infeasible: z.boolean(),
});

const result = z.strictObject({
  status: z.enum(STATUSES),
  reason: note,
  objective: number,
  bound: number,
  seconds: number,
  build_seconds: number,
  cpu_seconds: number,
  peak_memory_bytes: number,
  nodes: number,
  violation: number,
  check_note: note,
  checked_objective: number,
  trace: z.array(z.tuple([z.number(), number, number])),
  row_paths: z.record(text, z.number()),
  flags: z.array(text),
  artifacts: z
    .array(file)
    .max(100)
    .refine((files) => new Set(files.map(({ name }) => name)).size === files.length, 'a file is named twice'),
  host: note,
  cpu_model: note,
  solver_version: note,
  hullsweep_version: note,
  finished_at: z.iso.datetime({ offset: true }),
});

const tolerance = z.number();

/** They come by identity, and within one identity from the latest repetition back. */
export const runRecord = z.strictObject({
  identity: hash,
  repetition: z.int32(),
  instance_id: hash,
  reformulation: name,
  reformulation_version: z.int32(),
  epsilon: number,
  solver_id: hash.nullable(),
  mode: z.enum(MODES),
  seed: z.int32(),
  time_limit: z.number(),
  memory_limit: number,
  tolerances: z
    .strictObject({
      relativeGap: tolerance,
      absoluteGap: tolerance,
      feasibility: tolerance,
      optimality: tolerance,
      integrality: tolerance,
      check: tolerance,
    })
    .nullable(),
  places: z.array(z.strictObject({ instance_name: name, solver_name: name, superseded: z.boolean() })).min(1),
  result: result.nullable(),
});

export type FileRecord = z.infer<typeof file>;
export type SweepRecord = z.infer<typeof sweepRecord>;
export type InstanceRecord = z.infer<typeof instanceRecord>;
export type RunRecord = z.infer<typeof runRecord>;

export const modelOf = ({ model }: InstanceRecord): FileRecord[] => (model ? [model] : []);
export const artifactsOf = ({ result }: RunRecord): FileRecord[] => result?.artifacts ?? [];

/** SQL for the result of the run `r` as a record, but that its files have their keys. The session's time zone must be UTC. */
export const RESULT_RECORD = `(SELECT json_build_object(${Object.keys(result.shape)
  .map((column) => `'${column}', x.${column}`)
  .join(', ')}) FROM results x WHERE x.run_id = r.id)`;

/** Keys belong to one store, and stay out of an archive. */
export const withoutKey = ({ name, sha256, bytes }: FileRecord): FileRecord => ({ name, sha256, bytes });

export const portableResult = ({ result }: Pick<RunRecord, 'result'>): RunRecord['result'] =>
  result && { ...result, artifacts: result.artifacts.map(withoutKey) };
