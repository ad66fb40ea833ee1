import type { Database } from '../store/database.js';
import { type MeasureSource, readMeasuresTaken, readMeasureValues } from '../store/measures.js';
import { InputError } from '../support/errors.js';
import { unknownName } from '../support/nearest-name.js';
import { compareNames, isWrong } from './arms.js';
import { type Measure, TIME, timeMeasure } from './times.js';

const MEMORY = 'memory';
const BYTES_PER_MEGABYTE = 1e6;

/** By name, what the sweep's runs have measured besides their time. */
async function readSources(database: Database, sweepId: number): Promise<Map<string, MeasureSource>> {
  const { memory, nodes, metrics } = await readMeasuresTaken(database, sweepId);
  const sources = new Map<string, MeasureSource>();
  if (memory) sources.set(MEMORY, { column: 'peak_memory_bytes' });
  if (nodes) sources.set('nodes', { column: 'nodes' });
  for (const metric of metrics.toSorted(compareNames))
    sources.set(metric === TIME || sources.has(metric) ? `metrics.${metric}` : metric, { metric });
  return sources;
}

/** The names that `readMeasure` takes for this sweep, `time` first. */
export async function readMeasureNames(database: Database, sweepId: number): Promise<string[]> {
  return [TIME, ...(await readSources(database, sweepId)).keys()];
}

/** A measure other than time. A run counts with the value that it reported, unless its answer is wrong. */
export function recordedMeasure(name: string, values: ReadonlyMap<number, number>, unit = ''): Measure {
  let [lowest, lowestPositive] = [Infinity, 1];
  for (const value of values.values()) {
    lowest = Math.min(lowest, value);
    if (value > 0) lowestPositive = Math.min(lowestPositive, value);
  }
  return {
    name,
    unit,
    shift: lowest < 0 ? null : 1,
    floor: lowestPositive / 10,
    of: (run) => (isWrong(run) ? null : (values.get(run.id) ?? null)),
  };
}

/** Throws an InputError for a name that no run of the sweep has measured. */
export async function readMeasure(
  database: Database,
  sweepId: number,
  name: string,
  countBuilding: boolean,
): Promise<Measure> {
  if (name === TIME) return timeMeasure(countBuilding);
  const sources = await readSources(database, sweepId);
  const source = sources.get(name);
  if (!source) throw new InputError({ cause: unknownName('measure', name, [TIME, ...sources.keys()]) });
  const values = await readMeasureValues(database, sweepId, source);
  if (name !== MEMORY || 'metric' in source) return recordedMeasure(name, values);
  for (const [run, bytes] of values) values.set(run, bytes / BYTES_PER_MEGABYTE);
  return recordedMeasure(name, values, 'MB');
}
