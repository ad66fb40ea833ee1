import {
  allRunsOf,
  type Arm,
  type Entry,
  formulationKey,
  isFinished,
  isSolved,
  isWrong,
  solveArms,
} from '../../results/arms.js';
import { groupBy } from '../../support/group-by.js';
import { firstInFile } from '../comparable/arm-choice.js';
import { valuesByKey } from '../comparable/filter.js';
import { instanceMeans } from '../ranking/instance-means.js';
import { fitMainEffects } from './main-effects.js';
import {
  type Interval,
  jackknifeInterval,
  MIN_INSTANCES,
  noContrast,
  pairedContrast,
  RISK,
} from '../math/paired-ratio.js';
import { fromScale, type Measure } from '../comparable/times.js';

/** An option with more values than this, as in a random search, has too few runs at each to show an effect. */
const MAX_VALUES = 100;

export interface ValueEffect {
  readonly value: string;
  /** Over the runs that have this value. */
  readonly finished: number;
  readonly solved: number;
  readonly unchecked: number;
  readonly wrong: number;
  /** The fitted mean with this value, averaged over the other options. Null where it cannot be separated. */
  readonly mean: number | null;
  /** The reference value's mean over this one's: above 1, this value is better. Null for the reference itself. */
  readonly ratio: number | null;
  /** All the intervals of a study hold together with 95% confidence. */
  readonly interval: Interval | null;
  /** The interval shows a difference from the reference value. */
  readonly found: boolean;
}

export interface OptionEffect {
  readonly option: string;
  /** The first solver or reformulation of the grid, which tells two grids with the same option apart. */
  readonly grid: string;
  /** The value that the grid's first combination has. */
  readonly reference: string;
  readonly values: readonly ValueEffect[];
}

interface Grid {
  readonly arms: readonly Arm[];
  readonly entryOf: (arm: Arm) => Entry;
  /** What the arms must share to be compared. */
  readonly blockOf: (arm: Arm) => string;
  readonly options: readonly (readonly [key: string, values: readonly string[]])[];
}

const AXES: readonly Omit<Grid, 'arms' | 'options'>[] = [
  { entryOf: (arm) => arm.solverEntry, blockOf: formulationKey },
  {
    entryOf: (arm) => arm.reformulationEntry,
    blockOf: (arm) => JSON.stringify([arm.solver, arm.epsilon]),
  },
];

/** Entries that run one program and set the same options form a grid, even if they were written out by hand. */
function gridsOf(arms: readonly Arm[]): Grid[] {
  return AXES.flatMap((axis) => {
    const kindOf = (arm: Arm): string =>
      JSON.stringify([axis.entryOf(arm).program, [...axis.entryOf(arm).options.keys()].sort()]);
    return [...groupBy(arms, kindOf).values()].map((same) => ({
      ...axis,
      arms: same,
      options: valuesByKey(same.map((arm) => axis.entryOf(arm).options)).filter(
        ([, values]) => values.length > 1 && values.length <= MAX_VALUES,
      ),
    }));
  }).filter(({ options }) => options.length > 0);
}

function countsOf(arms: readonly Arm[]): Pick<ValueEffect, 'finished' | 'solved' | 'unchecked' | 'wrong'> {
  const runs = arms.flatMap((arm) => arm.runs);
  return {
    finished: runs.filter(isFinished).length,
    solved: runs.filter(isSolved).length,
    unchecked: runs.filter((run) => run.unchecked).length,
    wrong: arms.flatMap(allRunsOf).filter(isWrong).length,
  };
}

function effectsIn(grid: Grid, measure: Measure, risk: number): OptionEffect[] {
  const { arms, entryOf, blockOf, options } = grid;
  const first = firstInFile(arms)!;
  const valueIn = (arm: Arm, option: string): string => entryOf(arm).options.get(option)!;
  // The fit has a column for each value but the reference.
  const columns = options.flatMap(([option, values]) =>
    values.filter((value) => value !== valueIn(first, option)).map((value) => ({ option, value })),
  );
  const columnsWhere = (keep: (column: { option: string; value: string }) => boolean): number[] =>
    columns.flatMap((column, index) => (keep(column) ? [index] : []));
  const means = instanceMeans(arms, measure);
  const settings = arms.map((arm, index) => ({
    block: blockOf(arm),
    columns: columnsWhere(({ option, value }) => valueIn(arm, option) === value),
    values: means[index]!,
  }));
  const fit = fitMainEffects([...groupBy(settings, ({ block }) => block).values()], columns.length);

  return options.map(([option, values]) => {
    const own = columnsWhere((column) => column.option === option);
    const atReference = Float64Array.from(fit.instances, ({ mean, effects }) =>
      own.reduce((level, column) => level - fit.shares[column]! * effects[column]!, mean),
    );
    const effectOf = (value: string): ValueEffect => {
      const counts = countsOf(arms.filter((arm) => valueIn(arm, option) === value));
      const column = own.find((index) => columns[index]!.value === value);
      const unknown = { value, ...counts, mean: null, ratio: null, interval: null, found: false };
      if ((column === undefined ? own : [column]).every((index) => Number.isNaN(fit.effects[index])))
        return unknown;
      const atValue = atReference.map(
        (level, index) => level + (fit.instances[index]!.effects[column ?? -1] ?? 0),
      );
      const level = fromScale(atValue.reduce((sum, each) => sum + each) / atValue.length, measure);
      const mean = measure.shift === null ? level : Math.max(level, 0);
      if (column === undefined) return { ...unknown, mean };
      const interval =
        atValue.length < MIN_INSTANCES ? null : jackknifeInterval(atReference, atValue, measure, risk);
      const found =
        interval !== null && (interval[0] > noContrast(measure) || interval[1] < noContrast(measure));
      return { ...unknown, mean, ratio: pairedContrast(atReference, atValue, measure), interval, found };
    };
    return {
      option,
      grid: entryOf(first).name,
      reference: valueIn(first, option),
      values: values.map(effectOf),
    };
  });
}

/** What each value of each grid option does to the measure. Bonferroni's rule divides the risk among the values. */
export function optionEffects(arms: readonly Arm[], measure: Measure): OptionEffect[] {
  const grids = gridsOf(solveArms(arms));
  const comparisons = grids
    .flatMap(({ options }) => options)
    .reduce((sum, [, values]) => sum + values.length - 1, 0);
  return grids.flatMap((grid) => effectsIn(grid, measure, RISK / comparisons));
}

/** The options' keys, that with the widest spread of means first. */
export function optionsByEffect(effects: readonly OptionEffect[]): string[] {
  const spread = ({ values }: OptionEffect): number => {
    const means = values.flatMap(({ mean }) => mean ?? []);
    return means.length > 0 ? Math.max(...means) - Math.min(...means) : 0;
  };
  return [...new Set(effects.toSorted((a, b) => spread(b) - spread(a)).map(({ option }) => option))];
}
