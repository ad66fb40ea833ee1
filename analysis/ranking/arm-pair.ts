import {
  type Arm,
  type ArmName,
  type Instance,
  isSolved,
  nameOf,
  type Run,
  TIME,
} from '../../results/arms.js';
import { groupBy } from '../../support/group-by.js';
import { type SpeedRatio, speedRatio } from './speed-ratio.js';
import { cpuModelsOf } from '../comparable/study.js';
import { meanOf, type Measure, type Scale } from '../comparable/times.js';

/** One side of a comparison, on one instance. */
export interface Side {
  /** The mean over its finished runs: in seconds, unless another measure was asked for. */
  readonly value: number;
  /** Whether all of those runs are solved. */
  readonly solved: boolean;
  /** The run with the highest value. */
  readonly run: number;
}

export interface PairPoint {
  readonly instance: string;
  readonly baseline: Side;
  readonly other: Side;
}

export interface Comparison {
  /** Null when the two sides have finished no instance in common. */
  readonly speed: SpeedRatio | null;
  /** One for each instance that both sides have finished, by name. */
  readonly points: readonly PairPoint[];
  /** The instances on which both sides hold the very same run. */
  readonly sameRuns: number;
  /** The CPU models and the time limits of the runs. Both are empty for a measure other than time. */
  readonly cpuModels: readonly string[];
  readonly timeLimits: readonly number[];
}

export interface ArmPair extends Comparison {
  readonly baseline: ArmName;
  readonly other: ArmName;
  /** `points` lacks some that would overlap. */
  readonly thinned: boolean;
}

export type PairOfArms = readonly [baseline: Arm, other: Arm];

function mergedSide(sides: readonly Side[], scale: Scale): Side {
  if (sides.length === 1) return sides[0]!;
  return {
    value: meanOf(
      sides.map(({ value }) => value),
      scale,
    )!,
    solved: sides.every(({ solved }) => solved),
    run: sides.reduce((highest, side) => (side.value > highest.value ? side : highest)).run,
  };
}

function sidesOf({ runs }: Arm, measure: Measure): Map<Instance, Side> {
  const measured = groupBy(
    runs.filter((run) => measure.of(run) !== null),
    ({ instance }) => instance,
  );
  const sideOf = (run: Run): Side => ({ value: measure.of(run)!, solved: isSolved(run), run: run.id });
  return new Map(
    [...measured].map(([instance, seeds]) => [instance, mergedSide(seeds.map(sideOf), measure)]),
  );
}

/** Instances match by content; imported results have none, and match by name. */
function matchInstances(baseline: Map<Instance, Side>, other: Map<Instance, Side>): PairPoint[] {
  const byName = new Map([...other.keys()].map((instance) => [instance.name, instance]));
  const byContent = new Map([...other.keys()].map((instance) => [instance.id, instance]));
  const points: PairPoint[] = [];
  for (const [instance, side] of baseline) {
    const namesake = byName.get(instance.name);
    const same = namesake && (namesake.id === instance.id || !namesake.hasModel || !instance.hasModel);
    const match = same ? namesake : byContent.get(instance.id);
    if (match) points.push({ instance: instance.name, baseline: side, other: other.get(match)! });
  }
  return points;
}

/**
 * Compares `solve` arms, of one sweep or two, on the instances that both arms of a pair have finished. Seeds
 * and pairs are averaged first, so that each instance counts once in the interval.
 */
export function compareArms(pairs: readonly PairOfArms[], measure: Measure): Comparison {
  const matched = pairs.flatMap(([baseline, other]) =>
    matchInstances(sidesOf(baseline, measure), sidesOf(other, measure)),
  );
  const points = [...groupBy(matched, ({ instance }) => instance)]
    .map(([instance, same]) => ({
      instance,
      baseline: mergedSide(
        same.map(({ baseline }) => baseline),
        measure,
      ),
      other: mergedSide(
        same.map(({ other }) => other),
        measure,
      ),
    }))
    .sort((a, b) => (a.instance < b.instance ? -1 : 1));
  const sameRuns = points.filter(({ baseline, other }) => baseline.run === other.run).length;
  const timed = measure.name === TIME ? pairs.flat() : [];
  const timeLimits = [...new Set(timed.flatMap(({ runs }) => runs.map(({ timeLimit }) => timeLimit)))];
  const speed = speedRatio(
    points.map(({ baseline, other }) => [baseline.value, other.value]),
    measure,
  );
  return { speed, points, sameRuns, cpuModels: cpuModelsOf(timed), timeLimits };
}

/** Keeps one point in each cell of a grid, which is made coarser until few enough are left. Outliers stay. */
function thin(
  points: readonly PairPoint[],
  maxPoints: number,
  { shift, floor }: Scale,
): readonly PairPoint[] {
  const place = ({ value }: Side): number => (shift === null ? value : Math.log(Math.max(value, floor)));
  const places = points.flatMap(({ baseline, other }) => [place(baseline), place(other)]);
  const span =
    places.reduce((a, b) => Math.max(a, b), -Infinity) - places.reduce((a, b) => Math.min(a, b), Infinity);
  let kept = points;
  for (let cells = 256; kept.length > maxPoints && cells >= 1; cells /= 2) {
    const cell = (side: Side): string => `${Math.round((cells * place(side)) / (span || 1))} ${side.solved} `;
    kept = [...new Map(kept.map((point) => [cell(point.baseline) + cell(point.other), point])).values()];
  }
  return kept;
}

/** Two arms for a scatter plot of at most `maxPoints` points. */
export function comparePair(baseline: Arm, other: Arm, measure: Measure, maxPoints: number): ArmPair {
  const comparison = compareArms([[baseline, other]], measure);
  const points = thin(comparison.points, maxPoints, measure);
  const thinned = points.length < comparison.points.length;
  return { ...comparison, baseline: nameOf(baseline), other: nameOf(other), points, thinned };
}
