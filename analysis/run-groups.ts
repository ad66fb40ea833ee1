// Runs as the database sends them and as a stored reading holds them: in groups that share all but five numbers.
import { MARKS, type RunColumns, type RunKind } from '../store/run-columns.js';
import type { StoredReading } from '../store/stored-readings.js';
import { type Arm, groupBy, type Run } from './arms.js';
import type { Plan } from './sweep-plan.js';

/** A run's id, its instance's index, its seconds, its seconds of building and its gap. NaN stands for null. */
const NUMBERS_PER_RUN = 5;

export interface RunGroup {
  readonly kind: RunKind;
  readonly numbers: Float64Array;
}

export function groupOfColumns(
  { ids, instances, seconds, builds, gaps, ...kind }: RunColumns,
  plan: Plan,
): RunGroup {
  const numbers = new Float64Array(NUMBERS_PER_RUN * ids.length);
  for (let row = 0, at = 0; row < ids.length; row++) {
    numbers[at++] = ids[row]!;
    numbers[at++] = plan.instancesByName.get(instances[row]!)!.index;
    numbers[at++] = seconds[row] ?? NaN;
    numbers[at++] = builds[row] ?? NaN;
    numbers[at++] = gaps[row] ?? NaN;
  }
  return { kind, numbers };
}

const orNull = (value: number): number | null => (Number.isNaN(value) ? null : value);

export function runsOfGroup({ kind, numbers }: RunGroup, { instances, seeds }: Plan): Run[] {
  const { verdict, seed, timeLimit, cpuModel, marks } = kind;
  if (!seeds.has(seed)) seeds.set(seed, seeds.size);
  const firstTrial = seeds.get(seed)! * instances.length;
  const runs: Run[] = [];
  for (let at = 0; at < numbers.length; at += NUMBERS_PER_RUN) {
    const instance = instances[numbers[at + 1]!]!;
    runs.push({
      id: numbers[at]! | 0,
      instance,
      seed,
      trial: firstTrial + instance.index,
      verdict,
      seconds: orNull(numbers[at + 2]!),
      buildSeconds: orNull(numbers[at + 3]!),
      timeLimit,
      gap: orNull(numbers[at + 4]!),
      hasReference: (marks & MARKS.hasReference) > 0,
      unchecked: (marks & MARKS.unchecked) > 0,
      unsound: (marks & MARKS.unsound) > 0,
      doubted: (marks & MARKS.doubted) > 0,
      starved: (marks & MARKS.starved) > 0,
      shared: (marks & MARKS.shared) > 0,
      cpuModel,
    });
  }
  return runs;
}

const MARK_BITS = Object.entries(MARKS) as [keyof typeof MARKS, number][];
const marksOf = (run: Run): number =>
  MARK_BITS.reduce((marks, [name, bit]) => (run[name] ? marks | bit : marks), 0);

function groupsOfArm({ solver, reformulation, epsilon, mode, runs }: Arm): RunGroup[] {
  const keyOf = (run: Run): string =>
    `${run.verdict} ${run.seed} ${run.timeLimit} ${marksOf(run)} ${run.cpuModel}`;
  return [...groupBy(runs, keyOf).values()].map((same) => {
    const { verdict, seed, timeLimit, cpuModel } = same[0]!;
    const numbers = new Float64Array(NUMBERS_PER_RUN * same.length);
    for (const [row, { id, instance, seconds, buildSeconds, gap }] of same.entries())
      numbers.set(
        [id, instance.index, seconds ?? NaN, buildSeconds ?? NaN, gap ?? NaN],
        NUMBERS_PER_RUN * row,
      );
    const marks = marksOf(same[0]!);
    return {
      kind: { solver, reformulation, epsilon, mode, verdict, seed, timeLimit, cpuModel, marks },
      numbers,
    };
  });
}

interface Header {
  /** By instance index, the version of the results that were judged. */
  readonly results: readonly string[];
  /** Each group's kind and how many numbers it has. The groups' numbers follow each other. */
  readonly groups: readonly (readonly [kind: RunKind, length: number])[];
}

export function packReading(arms: readonly Arm[], results: readonly string[]): StoredReading {
  const groups = arms.flatMap(groupsOfArm);
  const header: Header = { results, groups: groups.map(({ kind, numbers }) => [kind, numbers.length]) };
  return {
    header: JSON.stringify(header),
    numbers: Buffer.concat(groups.map(({ numbers }) => new Uint8Array(numbers.buffer))),
  };
}

export function unpackReading(stored: StoredReading): { results: readonly string[]; groups: RunGroup[] } {
  const { results, groups } = JSON.parse(stored.header) as Header;
  // The bytes are copied, because a Buffer need not start at a multiple of eight.
  const all = new Float64Array(new Uint8Array(stored.numbers).buffer);
  let end = 0;
  return {
    results,
    groups: groups.map(([kind, length]) => ({ kind, numbers: all.subarray(end, (end += length)) })),
  };
}
