import { messageOf } from '../../support/errors.js';
import { unknownName } from '../../support/nearest-name.js';
import type { Claim } from '../adapter.js';
import { STATUSES } from '../types.js';
import { BadResult } from './result-file.js';

/** Python's `json.dump` writes these words for an absent bound, though they are not JSON. */
const STRING_OR_NON_FINITE = /("[^"\\]*(?:\\.[^"\\]*)*")|-?Infinity|NaN/g;

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function optionalNumber(result: Record<string, unknown>, key: string): number | null {
  const value = result[key] ?? null;
  if (value === null || typeof value === 'number') return value;
  throw new BadResult(`"${key}" must be a number or null`);
}

function readValues(values: unknown): Map<string, number> {
  if (!isObject(values)) throw new BadResult('"values" must be an object of numbers by variable name');
  const point = new Map(Object.entries(values));
  for (const [name, value] of point) {
    if (!Number.isFinite(value))
      throw new BadResult(`the value of ${JSON.stringify(name)} is not a finite number`);
  }
  return point as Map<string, number>;
}

const MAX_METRICS = 200;
const METRIC_NAME = /^\p{L}\P{C}{0,99}$/u;

/** Keeps the finite numbers. Anything else is passed over, since a counter is no reason to lose an answer. */
function readMetrics(metrics: unknown): Record<string, number> {
  const numbers = Object.entries(isObject(metrics) ? metrics : {}).filter(
    (entry): entry is [string, number] => METRIC_NAME.test(entry[0]) && Number.isFinite(entry[1]),
  );
  return Object.fromEntries(numbers.slice(0, MAX_METRICS));
}

/** `{"status": ...}`, and optionally `objective`, `bound`, `values`, `nodes`, `metrics` and `reason`. */
export function parseJsonResult(text: string): Claim {
  let result: unknown;
  try {
    result = JSON.parse(text.replace(STRING_OR_NON_FINITE, (_word, quoted?: string) => quoted ?? 'null'));
  } catch (error) {
    throw new BadResult(`it is not whole JSON (${messageOf(error)})`);
  }
  if (!isObject(result) || typeof result.status !== 'string') throw new BadResult('it has no "status"');
  const claimed = result.status;
  const status = STATUSES.find((known) => known === claimed.toLowerCase());
  if (!status) throw new BadResult(unknownName('status', claimed.slice(0, 40), STATUSES));
  const nodes = optionalNumber(result, 'nodes');
  return {
    status,
    reason: typeof result.reason === 'string' ? result.reason : null,
    objective: optionalNumber(result, 'objective'),
    bound: optionalNumber(result, 'bound'),
    nodes: nodes !== null && Number.isSafeInteger(nodes) && nodes >= 0 ? nodes : null,
    metrics: readMetrics(result.metrics),
    values: readValues(result.values ?? {}),
  };
}
