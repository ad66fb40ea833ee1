import { constants, devNull, tmpdir } from 'node:os';
import type { FormatName } from '../gdp/formats/index.js';
import { EnvironmentError } from '../support/errors.js';
import { unknownName } from '../support/nearest-name.js';
import type { Claim, SolverAdapter } from './adapter.js';
import { ensurePackages, installedPackages, type PackageSet } from '../support/tools/python-packages.js';
import type { Ending, Library } from './supervisor.js';
import type { OptionValue, SolveRequest, TracePoint } from './types.js';

interface LibrarySolver {
  /** Also its driver's name in `drivers/`. */
  readonly name: string;
  readonly formats: readonly FormatName[];
  /** What hullsweep installs, or else how users install it themselves. */
  readonly source: { readonly packages: PackageSet; readonly version: string } | { readonly mend: string };
  /** Limits, tolerances, seed, mode and one thread, in its own terms. The user's options come after them. */
  settings(request: SolveRequest): Record<string, OptionValue>;
}

type Answer = Omit<Claim, 'values'> & {
  readonly values?: Record<string, number> | null;
  readonly seconds?: number;
  readonly cpuSeconds: number;
};

interface Description {
  readonly version: string;
  readonly refused: readonly { readonly option: string; readonly cause: string | null }[];
  readonly optionNames: readonly string[];
}

const { SIGHUP, SIGINT, SIGKILL, SIGTERM } = constants.signals;
const DESCRIBE_LIMITS = { interruptAfter: 120, killAfter: 1, memoryBytes: null };

interface Events<Last> {
  readonly readingCpuSeconds: number;
  readonly trace: TracePoint[];
  readonly last?: Last;
}

function parseEvents<Last extends object>({ events }: Ending): Events<Last> {
  // A kill may have cut the last line short.
  const lines = events.split('\n').slice(0, -1);
  const parsed = lines.map((line) => JSON.parse(line) as number | TracePoint | Last);
  return {
    readingCpuSeconds: parsed.find((event) => typeof event === 'number') ?? 0,
    trace: parsed.filter((event): event is TracePoint => Array.isArray(event)),
    last: parsed.find((event): event is Last => typeof event === 'object' && !Array.isArray(event)),
  };
}

function readAnswer(ending: Ending): Claim | null {
  const { readingCpuSeconds, trace, last } = parseEvents<Answer>(ending);
  if (last) {
    const { values, seconds, cpuSeconds, ...claim } = last;
    const times = seconds === undefined ? undefined : { seconds, cpuSeconds };
    return { ...claim, trace, times, values: values && new Map(Object.entries(values)) };
  }
  // A library never sends itself these signals, so they came from the supervisor or from outside.
  if (![SIGHUP, SIGINT, SIGKILL, SIGTERM].includes(-ending.exitCode)) return null;
  const [, objective, bound] = trace.at(-1) ?? [];
  const times = { seconds: ending.seconds, cpuSeconds: Math.max(0, ending.cpuSeconds - readingCpuSeconds) };
  return { status: 'interrupted', trace, objective, bound, times };
}

/** The adapter of a solver that a Python driver calls, in a fork of a warm interpreter. */
export function librarySolver(solver: LibrarySolver): SolverAdapter {
  const { name, source } = solver;
  const pinned = 'packages' in source ? source : null;
  const library = async (): Promise<Library> => ({
    driver: name,
    ...(pinned && { packages: await ensurePackages(pinned.packages) }),
  });

  function explainMissing(cause: string): string {
    if ('mend' in source) return `${name} is not available (${cause}): ${source.mend}`;
    const folder = installedPackages(source.packages);
    throw new EnvironmentError(
      `${name} does not load (${cause}): delete ${folder}, and it is installed again`,
    );
  }

  async function describe(settings: object, install: boolean): Promise<Description | { missing: string }> {
    if (pinned && !install && !installedPackages(pinned.packages)) {
      return {
        missing: `${name} is not installed yet: its first run installs it, as does "hullsweep doctor --install"`,
      };
    }
    const { supervise } = await import('./supervisor-pool.js');
    const task = { action: 'describe', settings } as const;
    const job = { task, folder: tmpdir(), log: devNull, cores: [], limits: DESCRIBE_LIMITS };
    const reply = await supervise(await library(), job);
    if ('missing' in reply) return { missing: explainMissing(reply.missing) };
    const { last } = parseEvents<Description | Claim>(reply);
    if (last && 'version' in last) return last;
    if (last?.status === 'unsupported') return { missing: explainMissing(last.reason ?? '') };
    throw new EnvironmentError(`${name} did not start: ${last?.reason ?? reply.logEnd}`);
  }

  return {
    name,
    pinnedVersion: pinned?.version ?? null,
    formats: () => [...solver.formats],
    library,
    explainMissing,
    async probe(_spec, { install }) {
      const found = await describe({}, install);
      return 'missing' in found ? found : { version: found.version };
    },
    async checkOptions({ options }) {
      if (Object.keys(options).length === 0) return [];
      const found = await describe(options, false);
      if ('missing' in found) return [];
      return found.refused.map(({ option, cause }) => ({
        option,
        cause: cause ?? unknownName(`${name} option`, option, found.optionNames),
      }));
    },
    prepare(request) {
      const settings = { ...solver.settings(request), ...request.spec.options };
      const task = { action: 'solve', settings, modelFile: request.modelFile } as const;
      return { work: { task, folder: request.workFolder }, settings, read: readAnswer };
    },
  };
}
