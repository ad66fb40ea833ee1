/** Solves generated instances under several reformulations with the same SCIP options, two solves at a time. */
import pMap from 'p-map';
import { solveOnce } from '../../run/solve-once.js';
import { checkPoint } from '../../gdp/check.js';
import { findFamily, type ParameterValues } from '../../gdp/families/index.js';
import type { Model } from '../../gdp/model.js';
import { parseModel } from '../../gdp/read-model.js';
import { modelText } from '../../gdp/write-model.js';
import { DEFAULT_TOLERANCES } from '../../solvers/types.js';
import { atMost, digits, type Figure } from './figure.js';

/** The methods were tuned on seeds below 100. */
export const FIRST_SEED = 1001;
const SLOTS = 2;

/** Instances of one family, and the time limit of each solve in seconds. */
export interface Group {
  readonly family: string;
  readonly limit: number;
  readonly instances: readonly ParameterValues[];
}

export type Run = Awaited<ReturnType<typeof solveOnce>>;

/** One instance, with a run for each reformulation. */
export interface Comparison<Method extends string> {
  readonly group: Group;
  readonly model: Model;
  readonly runs: Readonly<Record<Method, Run>>;
}

export const quadratic = (dimensions: number, disjunctions: number, disjuncts: number): ParameterValues => ({
  dimensions,
  disjunctions,
  disjuncts,
  constraints: 10,
});

const totalOf = ({ measurement }: Run): number =>
  (measurement.seconds ?? NaN) + (measurement.buildSeconds ?? NaN);

function describe(run: Run): string {
  const { buildSeconds, nodes, objective } = run.measurement;
  return `${run.verdict} in ${digits(totalOf(run))} s (build ${digits(buildSeconds ?? NaN)}), ${nodes} nodes, ${objective}`;
}

/** The method at `turn` goes first, so that none is always the first to meet an instance. */
async function compare<Method extends string>(
  group: Group,
  values: ParameterValues,
  methods: readonly Method[],
  turn: number,
): Promise<Comparison<Method>> {
  const family = findFamily(group.family)!;
  const name = family.instanceName(values);
  const text = modelText(family.generate(values), 'json');
  const file = { fileName: `${name}.json`, bytes: Buffer.from(text) };
  const runs = {} as Record<Method, Run>;
  for (const i of methods.keys()) {
    const reformulation = methods[(i + turn) % methods.length]!;
    runs[reformulation] = await solveOnce(file, {
      reformulation,
      limits: { seconds: group.limit, memoryBytes: null },
    });
  }
  console.error(
    [name, ...methods.map((method) => `  ${method.padEnd(12)}${describe(runs[method])}`)].join('\n'),
  );
  return { group, model: parseModel(text, file.fileName), runs };
}

export const unfinishedOf = <Method extends string>(
  comparisons: readonly Comparison<Method>[],
  method: Method,
): number => comparisons.filter(({ runs }) => runs[method].verdict === 'timeout').length;

/**
 * The geometric mean of the seconds to build and solve. An unfinished solve is charged only the limit, so a speed-up
 * over it is a lower bound.
 */
export function meanSecondsOf<Method extends string>(
  comparisons: readonly Comparison<Method>[],
  method: Method,
): number {
  const logs = comparisons.map(({ group, runs: { [method]: run } }) =>
    Math.log(run.verdict === 'timeout' ? group.limit + (run.measurement.buildSeconds ?? NaN) : totalOf(run)),
  );
  return Math.exp(logs.reduce((total, log) => total + log, 0) / logs.length);
}

/** Every family minimises, so no run's bound may pass another's point. At two optima that is equality. */
function isSound({ model, runs }: Comparison<string>): boolean {
  // An unfinished run may have no point, or claim a worse objective than its point has.
  const isChecked = ({ verdict, values }: Run): boolean =>
    verdict === 'timeout'
      ? !values || checkPoint(model, values, null).violation <= DEFAULT_TOLERANCES.check
      : verdict === 'optimal' && values !== null;
  const isBelow = (
    { measurement: { bound } }: Run,
    { measurement: { checkedObjective: value } }: Run,
  ): boolean => bound === null || value === null || bound - value <= Math.max(1e-4 * Math.abs(value), 1e-5);
  const all = Object.values(runs);
  return all.every((run) => isChecked(run) && all.every((other) => isBelow(run, other)));
}

function soundnessOf(comparisons: readonly Comparison<string>[]): Figure {
  const unsound = comparisons.filter((each) => !isSound(each)).map(({ model }) => model.name);
  return atMost(
    'instances with a failed check or objectives that disagree',
    unsound.length,
    0,
    '',
    unsound.join(', '),
  );
}

/** Each group's figures, and then one for all checks. A group's instances take the seeds from `firstSeed` on. */
export async function compareAll<Method extends string, Own extends Group>(
  groups: readonly Own[],
  methods: readonly Method[],
  firstSeed: number,
  figuresOf: (group: Own, comparisons: readonly Comparison<Method>[]) => Figure | Figure[],
): Promise<Figure[]> {
  // This installs and warms the solver, which the first instance must not pay for.
  await compare({ family: 'cstr', limit: 300, instances: [] }, { stages: 1 }, methods, 0);
  const queue = groups.flatMap((group) =>
    group.instances.map((values, i) => ({ group, values: { ...values, seed: firstSeed + i } })),
  );
  const all = await pMap(queue, ({ group, values }, turn) => compare(group, values, methods, turn), {
    concurrency: SLOTS,
  });
  const comparisonsOf = (group: Own) => all.filter((each) => each.group === group);
  return [...groups.flatMap((group) => figuresOf(group, comparisonsOf(group))), soundnessOf(all)];
}
