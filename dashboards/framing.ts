import { firstInFile, isChosen } from '../analysis/comparable/arm-choice.js';
import { fullArms } from '../analysis/comparable/dropped-arms.js';
import type { Layout } from '../analysis/curves/layout.js';
import type { RankedStudy, ViewChoice } from '../analysis/ranking/ranked-study.js';
import { rankArms } from '../analysis/ranking/ranking.js';
import type { Study, StudyFacts } from '../analysis/comparable/study.js';
import { type MeasureName, measureNameOf, timeMeasure } from '../analysis/comparable/times.js';
import { EPSILON_AXIS, type Trend, trendOf } from '../analysis/curves/trends.js';
import { armKey, type ArmName, isCutShort, nameOf, solveArms } from '../results/arms.js';
import { studyNotes } from './captions/notes.js';
import { layoutOf } from './charts/layout.js';

export function rankStudy(study: Study, choice: ViewChoice = {}): RankedStudy {
  const { measure = timeMeasure(study.countBuilding), baseline } = choice;
  const ranking = rankArms(study.arms, measure, baseline);
  const baselines = solveArms(study.arms).filter((arm) => isChosen(baseline ?? {}, arm));
  const favoured = {
    ranked: [...ranking.arms].sort((a, b) => Number(a.dropped) - Number(b.dropped)),
    baseline: firstInFile(baselines) ?? null,
  };
  return { ...study, choice, measure, ranking, favoured, layout: layoutOf(study.arms, favoured, choice) };
}

/** All that figures and tables need to know of a study, without its runs. The page gets it as JSON. */
export interface Framing extends StudyFacts {
  readonly measure: MeasureName;
  readonly layout: Layout;
  /** The keys of the `solve` arms, best first. */
  readonly order: readonly string[];
  /** The keys of those that a race has cut short. */
  readonly dropped: readonly string[];
  /** It has the value of an axis that does not vary. */
  readonly firstArm: ArmName | null;
  readonly notes: readonly string[];
}

export function framingOf(study: RankedStudy): Framing {
  const { formulations, solvers, varying, countBuilding, hasBuildTimes, imported, layout } = study;
  const { race, runs, skipped, pending, solved, unchecked, seeds } = study;
  return {
    ...{ formulations, solvers, varying, countBuilding, hasBuildTimes, imported, layout },
    ...{ race, runs, skipped, pending, solved, unchecked, seeds },
    notes: studyNotes(study),
    measure: measureNameOf(study.measure),
    order: study.ranking.arms.map(armKey),
    dropped: study.arms.filter(isCutShort).map(armKey),
    firstArm: study.arms[0] ? nameOf(study.arms[0]) : null,
  };
}

const withoutEpsilon = <T extends ArmName>(arm: T): T => ({ ...arm, epsilon: null });

export interface PlacedTrend extends Trend {
  readonly layout: Layout;
}

/** Against ε, the arms of one reformulation share a line, so the trend needs a layout of its own. */
export function placedTrend(study: RankedStudy, axis: string): PlacedTrend {
  const trend = trendOf(study, axis);
  if (axis !== EPSILON_AXIS) return { ...trend, layout: study.layout };
  const { ranked, baseline } = study.favoured;
  const favoured = { ranked: ranked.map(withoutEpsilon), baseline: baseline && withoutEpsilon(baseline) };
  const lines = fullArms(solveArms(study.arms)).map(withoutEpsilon);
  return { ...trend, layout: layoutOf(lines, favoured, study.choice) };
}
