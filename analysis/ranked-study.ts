import { type ArmChoice, firstInFile, isChosen } from './arm-choice.js';
import { type Arm, armKey, type ArmName, isCutShort, nameOf, solveArms } from './arms.js';
import { type Favoured, type Layout, type LayoutChoice, layoutOf } from './layout.js';
import { rankArms, type Ranking } from './ranking.js';
import { type Study, type StudyFacts } from './study.js';
import { type Measure, type MeasureName, measureNameOf, timeMeasure } from './times.js';

/** What the reader chooses, besides the filter. */
export interface ViewChoice extends LayoutChoice {
  /** Time when absent. */
  readonly measure?: Measure;
  readonly baseline?: ArmChoice;
}

/** A study with its arms ranked, and placed in panels. */
export interface RankedStudy extends Study {
  readonly choice: ViewChoice;
  readonly measure: Measure;
  readonly ranking: Ranking;
  readonly favoured: Favoured;
  readonly layout: Layout;
}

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

/** The `solve` arms, best first. */
export function rankedArms({ arms, ranking }: RankedStudy): Arm[] {
  const byKey = new Map(solveArms(arms).map((arm) => [armKey(arm), arm]));
  return ranking.arms.map((arm: ArmName) => byKey.get(armKey(arm))!);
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
}

export function framingOf(study: RankedStudy): Framing {
  const { formulations, solvers, varying, countBuilding, hasBuildTimes, imported, layout } = study;
  const { race, runs, skipped, pending, solved, unchecked, seeds, notes } = study;
  return {
    ...{ formulations, solvers, varying, countBuilding, hasBuildTimes, imported, layout },
    ...{ race, runs, skipped, pending, solved, unchecked, seeds, notes },
    measure: measureNameOf(study.measure),
    order: study.ranking.arms.map(armKey),
    dropped: study.arms.filter(isCutShort).map(armKey),
    firstArm: study.arms[0] ? nameOf(study.arms[0]) : null,
  };
}
