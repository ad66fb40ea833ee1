import { mean } from 'd3-array';
import { type Arm, isCutShort, isFinished, isSolved, solveArms } from '../../results/arms.js';
import { groupBy } from '../../support/group-by.js';
import { adjustedMeans, instanceMeans } from '../ranking/instance-means.js';
import { varyingOptions } from '../comparable/options.js';
import { armMean, fromScale, type Measure } from '../comparable/times.js';

export interface HeatCell {
  readonly x: string;
  readonly y: string;
  /** Over all runs that have both values, whatever their other options. After a race it is fitted to all instances. */
  readonly mean: number;
  readonly solved: number;
  readonly finished: number;
}

export interface HeatMap {
  readonly xOption: string;
  readonly yOption: string;
  readonly xValues: readonly string[];
  readonly yValues: readonly string[];
  /** A pair of values that has no finished run has no cell. */
  readonly cells: readonly HeatCell[];
}

export function heatMapOf(
  allArms: readonly Arm[],
  xOption: string,
  yOption: string,
  measure: Measure,
): HeatMap {
  const arms = solveArms(allArms).filter(({ options }) => options.has(xOption) && options.has(yOption));
  const pairOf = ({ options }: Arm) => ({ x: options.get(xOption)!, y: options.get(yOption)! });
  // A race leaves its arms with different instances, so each then counts with its term in the ranking's fit.
  const scores = arms.some(isCutShort) ? adjustedMeans(instanceMeans(arms, measure)) : null;
  const fittedMean = (same: readonly Arm[]): number | null => {
    const level = mean(same, (arm) => scores![arms.indexOf(arm)]);
    if (level === undefined) return null;
    return fromScale(measure.shift === null ? level : Math.max(level, 0), measure);
  };
  const cells = [...groupBy(arms, (arm) => JSON.stringify(pairOf(arm))).values()].flatMap((same) => {
    const runs = same.flatMap((arm) => arm.runs);
    const value = scores ? fittedMean(same) : armMean(runs, measure);
    const [solved, finished] = [runs.filter(isSolved).length, runs.filter(isFinished).length];
    return value === null ? [] : [{ ...pairOf(same[0]!), mean: value, solved, finished }];
  });
  const values = varyingOptions(allArms);
  return { xOption, yOption, xValues: values.get(xOption) ?? [], yValues: values.get(yOption) ?? [], cells };
}

/** More letters than this do not fit side by side under a narrow plot. */
const MAX_LETTERS_ACROSS = 32;

/** Swaps the axes where the horizontal one has long values, which read better one above the other. */
export function withLongValuesUp(map: HeatMap): HeatMap {
  const { xOption, yOption, xValues, yValues, cells } = map;
  const [across, up] = [xValues.join('').length, yValues.join('').length];
  if (across <= Math.max(MAX_LETTERS_ACROSS, up)) return map;
  const swapped = cells.map((cell) => ({ ...cell, x: cell.y, y: cell.x }));
  return { xOption: yOption, yOption: xOption, xValues: yValues, yValues: xValues, cells: swapped };
}

/** The pairs of varying options that some arm sets together, those earlier in `order` first. */
export function optionPairs(arms: readonly Arm[], order: readonly string[]): [string, string][] {
  const keys = [...new Set(order)];
  return keys
    .flatMap((second, index) => keys.slice(0, index).map((first): [string, string] => [first, second]))
    .filter((pair) => arms.some(({ options }) => pair.every((key) => options.has(key))));
}
