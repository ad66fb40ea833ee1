import { type ArmChoice, parseArmChoice } from '../../analysis/arm-choice.js';
import { type Arm, armKey } from '../../analysis/arms.js';
import { FILTER_KEYS } from '../../analysis/filter.js';
import { readMeasure } from '../../analysis/measures.js';
import { type RankedStudy, rankStudy } from '../../analysis/ranked-study.js';
import { studyOf } from '../../analysis/study.js';
import { BUILD_TIME_CHOICES, TIME } from '../../analysis/times.js';
import type { Database } from '../../store/database.js';
import type { Sweep } from '../../store/sweeps.js';
import { InputError } from '../../support/errors.js';
import { STUDY_KEYS } from './query-keys.js';

/** What each view of a sweep is made from. */
export interface SweepRequest {
  readonly database: Database;
  readonly sweep: Sweep;
  /** Before the filter. */
  readonly allArms: readonly Arm[];
  readonly study: RankedStudy;
  readonly query: URLSearchParams;
}

/** An address may name what a filter has since hidden. The page then falls back to its default. */
function orDefault(error: unknown): undefined {
  if (!(error instanceof InputError)) throw error;
}

/** Takes an arm's key, or what `--baseline` takes. */
function armChoiceIn(text: string | null, arms: readonly Arm[]): ArmChoice | undefined {
  if (text === null) return undefined;
  const arm = arms.find((candidate) => armKey(candidate) === text);
  if (arm) return { solver: arm.solver, reformulation: arm.reformulation, epsilon: arm.epsilon ?? undefined };
  try {
    return parseArmChoice(text, arms, 'baseline');
  } catch (error) {
    return orDefault(error);
  }
}

async function readStudy({
  database,
  sweep,
  allArms,
  query,
}: Omit<SweepRequest, 'study'>): Promise<RankedStudy> {
  const filter = Object.fromEntries(FILTER_KEYS.map((key) => [key, query.getAll(key)]));
  const buildTime = BUILD_TIME_CHOICES.find((choice) => choice === query.get('build'));
  const study = studyOf(allArms, filter, buildTime);
  return rankStudy(study, {
    measure: await readMeasure(database, sweep.id, query.get('measure') ?? TIME, study.countBuilding).catch(
      orDefault,
    ),
    baseline: armChoiceIn(query.get('baseline'), study.arms),
    panel: query.get('panel') ?? undefined,
    curve: query.get('curve') ?? undefined,
    highlight: query.getAll('highlight').flatMap((text) => armChoiceIn(text, study.arms) ?? []),
  });
}

/** The parts of one view ask for the same study, so the last one of each reading is kept. */
const lastStudies = new WeakMap<readonly Arm[], { key: string; study: Promise<RankedStudy> }>();

export async function sweepRequestOf(
  request: Omit<SweepRequest, 'study'>,
  stamp: string,
): Promise<SweepRequest> {
  const { allArms, query } = request;
  const key = JSON.stringify([stamp, STUDY_KEYS.map((name) => query.getAll(name))]);
  const last = lastStudies.get(allArms);
  const study = last?.key === key ? last.study : readStudy(request);
  lastStudies.set(allArms, { key, study });
  study.catch(() => lastStudies.delete(allArms));
  return { ...request, study: await study };
}
