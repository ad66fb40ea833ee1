// Runs as the database sends them and as a stored reading holds them: in groups that share all but five numbers.
import { MARKS, type RunColumns, type RunKind } from '../store/run-columns.js';
import type { StoredReading } from '../store/stored-readings.js';
import { VERDICTS } from '../store/verdict-names.js';
import { type Arm, groupBy, type Run } from './arms.js';
import type { Plan } from './sweep-plan.js';

/** A run's id, its instance's index, its seconds, its seconds of building and its gap. NaN stands for null. */
const NUMBERS_PER_RUN = 5;

export interface RunGroup {
  readonly kind: RunKind;
  readonly numbers: Float64Array;
}

export function groupOfColumns({ instances, doubles, ...kind }: RunColumns, plan: Plan): RunGroup {
  const numbers = new Float64Array(NUMBERS_PER_RUN * instances.length);
  const view = new DataView(doubles.buffer, doubles.byteOffset, doubles.length);
  for (let row = 0, at = 0; row < instances.length; row++) {
    const start = row * (NUMBERS_PER_RUN - 1) * 8;
    numbers[at++] = view.getFloat64(start);
    numbers[at++] = plan.instancesByName.get(instances[row]!)!.index;
    numbers[at++] = view.getFloat64(start + 8);
    numbers[at++] = view.getFloat64(start + 16);
    numbers[at++] = view.getFloat64(start + 24);
  }
  return { kind, numbers };
}

const orNull = (value: number): number | null => (Number.isNaN(value) ? null : value);

export function runsOfGroup({ kind, numbers }: RunGroup, { instances, seeds }: Plan): Run[] {
  const { seed, timeLimit, cpuModel, marks } = kind;
  // The constant is compared by its address, and a text from the database letter by letter.
  const verdict = VERDICTS.find((name) => name === kind.verdict) ?? kind.verdict;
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
      afterDrop: (marks & MARKS.afterDrop) > 0,
      cpuModel,
    });
  }
  return runs;
}

const marksOf = (run: Run): number =>
  (run.hasReference ? MARKS.hasReference : 0) |
  (run.unchecked ? MARKS.unchecked : 0) |
  (run.unsound ? MARKS.unsound : 0) |
  (run.doubted ? MARKS.doubted : 0) |
  (run.starved ? MARKS.starved : 0) |
  (run.shared ? MARKS.shared : 0) |
  (run.afterDrop ? MARKS.afterDrop : 0);

const isSameKind = (a: Run, b: Run): boolean =>
  a.verdict === b.verdict &&
  a.seed === b.seed &&
  a.timeLimit === b.timeLimit &&
  a.cpuModel === b.cpuModel &&
  marksOf(a) === marksOf(b);

function groupsOfArm({ solver, reformulation, epsilon, mode, runs }: Arm): RunGroup[] {
  // Runs of one kind mostly follow each other, so a key is seldom made.
  let [last, key]: [Run | undefined, string] = [undefined, ''];
  const keyOf = (run: Run): string => {
    if (!last || !isSameKind(run, last))
      key = `${run.verdict} ${run.seed} ${run.timeLimit} ${marksOf(run)} ${run.cpuModel}`;
    last = run;
    return key;
  };
  return [...groupBy(runs, keyOf).values()].map((same) => {
    const { verdict, seed, timeLimit, cpuModel } = same[0]!;
    const numbers = new Float64Array(NUMBERS_PER_RUN * same.length);
    let at = 0;
    for (const { id, instance, seconds, buildSeconds, gap } of same) {
      numbers[at++] = id;
      numbers[at++] = instance.index;
      numbers[at++] = seconds ?? NaN;
      numbers[at++] = buildSeconds ?? NaN;
      numbers[at++] = gap ?? NaN;
    }
    const marks = marksOf(same[0]!);
    return {
      kind: { solver, reformulation, epsilon, mode, verdict, seed, timeLimit, cpuModel, marks },
      numbers,
    };
  });
}

/** By instance index, what tells a later reading that something has changed. */
export interface Versions {
  /** Of the instance's results in all sweeps. Those results decide its verdicts. */
  readonly results: readonly string[];
  /** Of what those results and the model prove. Null where it was not read. */
  readonly evidence: readonly (string | null)[];
}

interface Header {
  readonly versions: Versions;
  /** Each group's kind and how many numbers it has. The groups' numbers follow each other. */
  readonly groups: readonly (readonly [kind: RunKind, length: number])[];
}

export function packReading(arms: readonly Arm[], versions: Versions): StoredReading {
  const groups = arms.flatMap(groupsOfArm);
  const header: Header = { versions, groups: groups.map(({ kind, numbers }) => [kind, numbers.length]) };
  return {
    header: JSON.stringify(header),
    numbers: Buffer.concat(groups.map(({ numbers }) => new Uint8Array(numbers.buffer))),
  };
}

export function unpackReading(stored: StoredReading): { versions: Versions; groups: RunGroup[] } {
  const { versions, groups } = JSON.parse(stored.header) as Header;
  // The bytes are copied, because a Buffer need not start at a multiple of eight.
  const all = new Float64Array(new Uint8Array(stored.numbers).buffer);
  let end = 0;
  return {
    versions,
    groups: groups.map(([kind, length]) => ({ kind, numbers: all.subarray(end, (end += length)) })),
  };
}
