import {
  type Arm,
  type ArmName,
  isCutShort,
  isFinished,
  isSolved,
  isWrong,
  nameOf,
  solveArms,
  TIME,
} from '../../results/arms.js';
import { type ArmChoice, baselineOf, firstInFile } from '../comparable/arm-choice.js';
import {
  adjustedMeans,
  coverSameInstances,
  inCommon,
  instanceMeans,
  type InstanceMeans,
} from './instance-means.js';
import {
  type Interval,
  jackknifeInterval,
  MIN_INSTANCES,
  noContrast,
  pairedContrast,
  pairedInterval,
  RISK,
} from '../math/paired-ratio.js';
import { skippedCount } from '../comparable/dropped-arms.js';
import { armMean, type Measure, type MeasureName, measureNameOf } from '../comparable/times.js';

export interface RankedArm extends ArmName {
  /** From 1; null for an arm that has no value yet. */
  readonly rank: number | null;
  /** Its runs, without those after a drop. Only `wrong` and `disputed` count those too. */
  readonly total: number;
  readonly finished: number;
  readonly solved: number;
  /** The solved runs that rest on no checked point. */
  readonly unchecked: number;
  readonly wrong: number;
  readonly disputed: number;
  /** The shifted geometric mean of the measure. For time, an unsolved run is charged its limit. */
  readonly mean: number | null;
  /** Null where the chosen baseline was not run. A baseline has itself here. */
  readonly baseline: ArmName | null;
  /** The baseline's mean over this arm's, on the instances that both finished; above 1 this arm is better. */
  readonly ratio: number | null;
  readonly interval: Interval | null;
  /** A race cut it short, so its counts and its mean cover only the instances that it ran. */
  readonly dropped: boolean;
  readonly skipped: number;
  /** The data do not show it to be worse than the leader. False for the leader itself. */
  readonly tied: boolean;
}

export interface Ranking {
  readonly measure: MeasureName;
  /** The `solve` arms, best first. */
  readonly arms: readonly RankedArm[];
  /** The arms have values on different instances, and the order allows for that. */
  readonly adjusted: boolean;
  /** The instances on which the leader has a value. */
  readonly instances: number;
}

function countsOf({
  runs,
  leftOut = [],
}: Arm): Pick<RankedArm, 'total' | 'finished' | 'solved' | 'unchecked' | 'wrong' | 'disputed'> {
  const counts = { total: runs.length, finished: 0, solved: 0, unchecked: 0, wrong: 0, disputed: 0 };
  for (const run of runs) {
    if (isFinished(run)) counts.finished++;
    if (isSolved(run)) counts.solved++;
    else if (isWrong(run)) counts.wrong++;
    else if (run.verdict === 'disputed') counts.disputed++;
    if (run.unchecked) counts.unchecked++;
  }
  counts.wrong += leftOut.filter(isWrong).length;
  counts.disputed += leftOut.filter(({ verdict }) => verdict === 'disputed').length;
  return counts;
}

/**
 * Bonferroni's rule divides the risk among the leader's comparisons. The truly best arm is then among the leader
 * and those tied with it at least 95 times in 100, although the leader was picked from the same data.
 */
function isTied(arm: InstanceMeans, leader: InstanceMeans, measure: Measure, comparisons: number): boolean {
  const [own, leaders] = inCommon(arm, leader);
  if (own.length < MIN_INSTANCES) return true;
  const [low] = jackknifeInterval(own, leaders, measure, RISK / comparisons);
  return low <= noContrast(measure);
}

/** With no `choice`, every arm is compared with the first in the sweep file. */
export function rankArms(allArms: readonly Arm[], measure: Measure, choice?: ArmChoice): Ranking {
  const arms = solveArms(allArms);
  const means = instanceMeans(arms, measure);
  const scores = adjustedMeans(means);
  const entries = arms
    .map((arm, index) => ({ arm, values: means[index]!, score: scores[index]!, counts: countsOf(arm) }))
    .sort(
      (a, b) =>
        Number(Number.isNaN(a.score)) - Number(Number.isNaN(b.score)) ||
        a.score - b.score ||
        b.counts.solved - a.counts.solved ||
        a.counts.wrong - b.counts.wrong,
    );
  // A race has shown that a dropped arm is not the fastest, whatever its few instances suggest.
  const hasLost = (arm: Arm): boolean => measure.name === TIME && isCutShort(arm);
  const firstFull = entries.findIndex(({ arm, score }) => !hasLost(arm) && !Number.isNaN(score));
  if (firstFull > 0) entries.unshift(...entries.splice(firstFull, 1));
  const measured = entries.filter(({ score }) => !Number.isNaN(score));
  const leader = measured[0];
  const first = firstInFile(arms);
  const ranked = entries.map(({ arm, values, counts }, place): RankedArm => {
    const baseline = choice ? baselineOf(arm, arms, choice) : first;
    const pair = baseline && baseline !== arm ? inCommon(means[arms.indexOf(baseline)]!, values) : undefined;
    const isMeasured = place < measured.length;
    return {
      ...nameOf(arm),
      rank: isMeasured ? place + 1 : null,
      ...counts,
      mean: armMean(arm.runs, measure),
      baseline: baseline ? nameOf(baseline) : null,
      ratio: pair?.[0].length ? pairedContrast(...pair, measure) : null,
      interval: pair ? pairedInterval(...pair, measure) : null,
      dropped: isCutShort(arm),
      skipped: skippedCount(arm),
      tied:
        isMeasured &&
        place > 0 &&
        !hasLost(arm) &&
        isTied(values, leader!.values, measure, measured.length - 1),
    };
  });
  return {
    measure: measureNameOf(measure),
    arms: ranked,
    adjusted: !coverSameInstances(means),
    instances: leader ? inCommon(leader.values, leader.values)[0].length : 0,
  };
}
