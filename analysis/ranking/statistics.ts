import { extent, mean, median } from 'd3-array';
import {
  type Arm,
  type ArmName,
  isCutShort,
  isFinished,
  isSolved,
  nameOf,
  solveArms,
} from '../../results/arms.js';
import { groupBy } from '../../support/group-by.js';
import { fullArms } from '../comparable/dropped-arms.js';
import { primalDualIntegral, type TraceArea } from './integrals.js';
import { commonTrials } from '../curves/profiles.js';
import type { RankedStudy } from './ranked-study.js';
import {
  armMean,
  type Clock,
  clockOf,
  MIN_SECONDS,
  shiftedGeometricMean,
  timesOf,
} from '../comparable/times.js';

export interface ArmStatistics extends ArmName {
  readonly solved: number;
  /** The solved runs that rest on no checked point. */
  readonly unchecked: number;
  readonly finished: number;
  /** The shifted geometric mean over finished runs, the unsolved ones charged their limit. */
  readonly meanSeconds: number | null;
  /** The same over the runs that every arm solved. A dropped arm has none, and does not narrow those runs. */
  readonly commonMeanSeconds: number | null;
  readonly commonRuns: number;
  /** The two means of the study's measure, which are those above unless another than time was chosen. */
  readonly mean: number | null;
  readonly commonMean: number | null;
  /** The arithmetic mean over finished runs; null for an arm without traces. */
  readonly primalDualIntegral: number | null;
  /** The median over instances of the slowest seed's time over the fastest's; null with one seed. */
  readonly seedSpread: number | null;
}

function seedSpread({ runs }: Arm, clock: Clock): number | null {
  const spreads = [...groupBy(runs, ({ instance }) => instance).values()]
    .map((seeds) => timesOf(seeds, clock))
    .filter((times) => times.length > 1)
    .map((times) => {
      const [fastest = 0, slowest = 0] = extent(times);
      return Math.max(slowest, MIN_SECONDS) / Math.max(fastest, MIN_SECONDS);
    });
  return median(spreads) ?? null;
}

/** `areas` holds every finished `solve` run of the study. */
export function statisticsOf(study: RankedStudy, areas: ReadonlyMap<number, TraceArea>): ArmStatistics[] {
  const clock = clockOf(study.countBuilding);
  const solving = solveArms(study.arms);
  const common = commonTrials(fullArms(solving), (run) => isSolved(run) && run.seconds !== null);
  return solving.map((arm) => {
    const finished = arm.runs.filter(isFinished);
    const traced = finished.some(({ id }) => areas.get(id)?.traced);
    const commonRuns = isCutShort(arm) ? [] : finished.filter(({ trial }) => common.has(trial));
    return {
      ...nameOf(arm),
      solved: finished.filter(isSolved).length,
      unchecked: finished.filter((run) => run.unchecked).length,
      finished: finished.length,
      meanSeconds: shiftedGeometricMean(timesOf(finished, clock)),
      commonMeanSeconds: shiftedGeometricMean(timesOf(commonRuns, clock)),
      mean: armMean(finished, study.measure),
      commonMean: armMean(commonRuns, study.measure),
      commonRuns: common.size,
      primalDualIntegral: traced
        ? mean(finished, (run) => primalDualIntegral(run, areas.get(run.id)!, study.countBuilding))!
        : null,
      seedSpread: study.seeds > 1 ? seedSpread(arm, clock) : null,
    };
  });
}
