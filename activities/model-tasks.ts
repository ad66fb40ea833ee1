/** The mathematics of a run, as functions of plain data, so that a worker can call them on threads of its own. */
import { LRUCache } from 'lru-cache';
import { checkRecord, type CheckRecord } from '../gdp/check-record.js';
import { readInstance, type Instance } from '../gdp/instance.js';
import type { Sense } from '../gdp/model.js';
import { DEFAULT_EPSILON, findReformulation } from '../gdp/reformulations/index.js';
import { buildSolverFile, type SolverFile } from '../gdp/solver-file.js';
import { messageOf, UnsupportedError } from '../support/errors.js';
import { sha256 } from '../support/hash.js';
import { searchLog, type LogValues } from '../sweep/log-patterns.js';

export interface ModelSource {
  /** The hash of its content. */
  readonly id: string;
  /** Its ending says how to read the bytes. */
  readonly fileName: string;
  readonly bytes: Uint8Array;
  /** The `.col` file of a `.nl` model. */
  readonly columnNames?: Uint8Array | undefined;
  /** Needed only for a file that hullsweep does not read. */
  readonly sense?: Sense | undefined;
}

export interface BuildTask {
  readonly source: ModelSource;
  readonly options: Parameters<typeof buildSolverFile>[1];
}

export type Built =
  | { readonly file: SolverFile; readonly sense: Sense; readonly seconds: number }
  /** `unsupported`: the solver's formats cannot hold it. `error`: it cannot be reformulated at all. */
  | { readonly status: 'unsupported' | 'error' | 'memory'; readonly reason: string };

export interface CheckTask {
  readonly source: ModelSource;
  readonly values: ReadonlyMap<string, number>;
  readonly objective: number | null;
}

export interface SearchTask {
  readonly patterns: readonly string[];
  readonly log: Uint8Array;
}

export interface ModelTasks {
  build(task: BuildTask): Promise<Built> | Built;
  check(task: CheckTask): Promise<CheckRecord> | CheckRecord;
  search(task: SearchTask): Promise<LogValues> | LogValues;
}

/** By the size of their files; a parsed model is some twenty times larger. */
const CACHED_BYTES = 4 * 2 ** 20;
const parsed = new LRUCache<string, Instance>({ maxSize: CACHED_BYTES });

export function instanceOf({ id, fileName, bytes, columnNames, sense }: ModelSource): Instance {
  const key = columnNames ? `${id} ${sha256(columnNames)}` : id;
  const instance = parsed.get(key) ?? readInstance(bytes, fileName, { columnNames, anyFormat: true, sense });
  parsed.set(key, instance, { size: Math.min(bytes.length + 1000, CACHED_BYTES) });
  return instance;
}

function isReformulable({ source, options }: BuildTask): boolean {
  const { model } = instanceOf(source);
  try {
    if (model)
      findReformulation(options.reformulation)?.apply(model, { epsilon: options.epsilon ?? DEFAULT_EPSILON });
    return true;
  } catch {
    return false;
  }
}

export function build(task: BuildTask): Built {
  try {
    const instance = instanceOf(task.source);
    const began = performance.now();
    const file = buildSolverFile(instance, task.options);
    return { file, sense: instance.sense, seconds: (performance.now() - began) / 1000 };
  } catch (error) {
    // Building is a pure function, so trying again would fail again: its failure is the run's result.
    return {
      status: error instanceof UnsupportedError && isReformulable(task) ? 'unsupported' : 'error',
      reason: messageOf(error),
    };
  }
}

export const check = ({ source, values, objective }: CheckTask): CheckRecord =>
  checkRecord(instanceOf(source), values, objective);

export const search = ({ patterns, log }: SearchTask): LogValues => searchLog(patterns, log);
