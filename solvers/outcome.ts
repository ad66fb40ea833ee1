import { constants } from 'node:os';
import { SOLVER_INFINITY } from '../gdp/interval.js';
import { EnvironmentError } from '../support/errors.js';
import type { Claim } from './adapter.js';
import type { Ending } from './supervisor.js';
import type { Limits, SolveOutcome, Status, TimingFlag, TracePoint } from './types.js';

/** CPU time may differ from wall time by this share, and by this many seconds more, without a flag. */
const CPU_SLACK = 0.1;
const MAX_REASON_LENGTH = 500;

const finite = (value?: number | null): number | null =>
  typeof value === 'number' && Math.abs(value) < SOLVER_INFINITY ? value : null;

export function timingFlags(seconds: number, cpuSeconds: number, pinned: boolean): TimingFlag[] {
  const slack = CPU_SLACK * (seconds + 1);
  const flags: TimingFlag[] = pinned ? [] : ['unpinned'];
  if (cpuSeconds > seconds + slack) flags.push('multithreaded');
  if (cpuSeconds < seconds - slack) flags.push('starved');
  return flags;
}

function describeExit({ exitCode, logEnd }: Ending): string {
  const signal = Object.entries(constants.signals).find(([, number]) => number === -exitCode)?.[0];
  const end =
    exitCode < 0 ? `was ended by ${signal ?? `signal ${-exitCode}`}` : `exited with status ${exitCode}`;
  const lastLine = logEnd.trim().split('\n').at(-1)?.slice(-200);
  return `the solver ${end}${lastLine ? `, after printing "${lastLine}"` : ''}`;
}

/** A limit that was passed overrules whatever the solver claims. */
function judge(claim: Claim | null, ending: Ending, { memoryBytes }: Limits): [Status, string | null] {
  const killed = ending.killed ? 'it did not end when interrupted, and was killed' : null;
  if (ending.exceeded === 'time') return ['timeout', killed];
  if (memoryBytes !== null && (ending.peakMemoryBytes ?? 0) > memoryBytes) {
    return [
      'memory',
      `it passed the memory limit of ${Math.round(memoryBytes / 2 ** 20)} MiB${killed ? `; ${killed}` : ''}`,
    ];
  }
  if (ending.outOfMemory) {
    if (memoryBytes === null) return ['memory', 'the machine ran out of memory, and killed it'];
    throw new EnvironmentError(
      "the machine ran out of memory below the run's limit: use fewer slots or a lower limit",
    );
  }
  if (!claim) return ['error', `no result: ${describeExit(ending)}`];
  const { status, reason = null } = claim;
  if (status === 'interrupted') throw new EnvironmentError('the solver was stopped by a signal from outside');
  if (status === 'fault') throw new EnvironmentError(`the solver could not run: ${reason}`);
  if (status === 'error')
    return [
      status,
      ending.exitCode === 0 && reason ? reason : [reason, describeExit(ending)].filter(Boolean).join('; '),
    ];
  if (status === 'optimal' && finite(claim.objective) === null && !claim.values?.size) {
    return ['error', 'it claims an optimum, but gives neither a finite objective value nor a point'];
  }
  const explained = status === 'unsupported' || status === 'memory' || status === 'stopped';
  return [status, explained ? (reason ?? `the solver reports ${status}`) : null];
}

/** What a run comes to. It throws where the ending is the machine's doing, which must not become a result. */
export function outcomeOf(
  claim: Claim | null,
  ending: Ending,
  limits: Limits,
): Omit<SolveOutcome, 'settings'> {
  const [status, reason] = judge(claim, ending, limits);
  const { seconds, cpuSeconds } = claim?.times ?? ending;
  const isAmong = (...statuses: string[]): boolean =>
    statuses.includes(status) || statuses.includes(claim?.status ?? '');
  const answer = isAmong('error', 'unsupported') ? null : claim;
  // Such runs often carry a placeholder, such as 0. A point is kept, since the check judges it.
  const numbers = isAmong('infeasible', 'unbounded') ? null : answer;
  const [objective, bound] = [finite(numbers?.objective), finite(numbers?.bound)];
  const lastPoint: TracePoint[] = objective === null && bound === null ? [] : [[seconds, objective, bound]];
  return {
    status,
    // A solver's output may hold anything, and Postgres takes no NUL.
    reason: reason && reason.slice(0, MAX_REASON_LENGTH).replace(/[\p{Cc}\p{Cs}]+/gu, ' '),
    objective,
    bound,
    values: answer?.values?.size ? answer.values : null,
    nodes: claim?.nodes ?? null,
    seconds,
    cpuSeconds,
    peakMemoryBytes: ending.peakMemoryBytes,
    trace: [...(claim?.trace ?? []), ...lastPoint],
    flags: timingFlags(seconds, cpuSeconds, ending.pinned),
  };
}
