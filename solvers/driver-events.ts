/** Reads the JSON lines that `drivers/library.py` sends. */
import { constants } from 'node:os';
import type { Claim } from './adapter.js';
import type { Ending } from './supervisor.js';
import type { TracePoint } from './types.js';

/** Why a driver gave no answer. */
export interface Refusal {
  readonly status: 'unsupported' | 'memory' | 'error' | 'unreadable' | 'no-licence' | 'busy-licence';
  readonly reason: string;
  readonly version: string;
}

type Answer = Omit<Claim, 'values'> & {
  readonly values: Record<string, number> | null;
  readonly seconds: number;
  readonly cpuSeconds: number;
};

interface Events<Last> {
  readonly readingCpuSeconds: number;
  readonly trace: TracePoint[];
  readonly last?: Last;
}

export function parseEvents<Last extends object>({ events }: Ending): Events<Last> {
  // A kill may have cut the last line short.
  const lines = events.split('\n').slice(0, -1);
  const parsed = lines.map((line) => JSON.parse(line) as number | TracePoint | Last);
  return {
    readingCpuSeconds: parsed.find((event) => typeof event === 'number') ?? 0,
    trace: parsed.filter((event): event is TracePoint => Array.isArray(event)),
    last: parsed.find((event): event is Last => typeof event === 'object' && !Array.isArray(event)),
  };
}

function firstPoint(trace: readonly TracePoint[]): Record<string, number> {
  const first = trace.find(([, objective]) => objective !== null);
  return first ? { firstPointSeconds: first[0] } : {};
}

const { SIGHUP, SIGINT, SIGKILL, SIGTERM } = constants.signals;

/** Null when the driver crashed. */
export function readClaim(ending: Ending, claimOf: (refusal: Refusal) => Claim): Claim | null {
  const { readingCpuSeconds, trace, last } = parseEvents<Answer | Refusal>(ending);
  if (last && 'version' in last) return { ...claimOf(last), trace };
  if (last) {
    const { values, seconds, cpuSeconds, ...claim } = last;
    const hasPoint = values !== null && claim.objective !== null;
    return {
      ...claim,
      trace,
      metrics: { ...claim.metrics, ...(hasPoint && { firstPointSeconds: seconds, ...firstPoint(trace) }) },
      times: { seconds, cpuSeconds },
      values: values && new Map(Object.entries(values)),
    };
  }
  // A library never sends itself these signals, so they came from the supervisor or from outside.
  if (![SIGHUP, SIGINT, SIGKILL, SIGTERM].includes(-ending.exitCode)) return null;
  const [, objective, bound] = trace.at(-1) ?? [];
  const times = { seconds: ending.seconds, cpuSeconds: Math.max(0, ending.cpuSeconds - readingCpuSeconds) };
  return { status: 'interrupted', trace, objective, bound, metrics: firstPoint(trace), times };
}
