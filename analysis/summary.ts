import type { Database } from '../store/database.js';
import { countFailures, type FailureCount } from '../store/failures.js';
import type { RaceSettings } from '../sweep/race-settings.js';
import type { Varying } from './arm-naming.js';
import { type Arm, isWrong } from './arms.js';
import { isDisputed, readRunList, type RunList } from './judged-runs.js';
import { outcomeOf, type OutcomeRow } from './outcomes.js';
import { rankArms, type Ranking } from './ranking.js';
import { readCurrentArms } from './current-reading.js';
import { type DroppedArm, droppedArms } from './dropped-arms.js';
import { readReplacedNote } from './replaced.js';
import { distinctRuns, studyOf } from './study.js';
import { timeMeasure } from './times.js';

const MAX_EXAMPLES = 3;
const MAX_REASONS = 5;

/** What `run` prints when a sweep ends. */
export interface Summary {
  /** Its times are those of the page and the report, and so include building if `countBuilding`. */
  readonly ranking: Ranking;
  readonly countBuilding: boolean;
  readonly varying: Varying;
  readonly race: RaceSettings | null;
  readonly dropped: readonly DroppedArm[];
  /** Its times are the solver's alone. */
  readonly outcomes: readonly OutcomeRow[];
  /** The first few of each. */
  readonly wrong: RunList;
  readonly disputed: RunList;
  readonly errors: FailureCount;
  readonly unsupported: FailureCount;
  /** The runs whose solver got less CPU time than wall time. */
  readonly starved: number;
  readonly notes: readonly string[];
}

/** `sweepArms` spares reading the sweep, for a caller that has just done so. */
export async function readSummary(
  database: Database,
  sweepId: number,
  sweepArms?: readonly Arm[],
): Promise<Summary> {
  const { arms, countBuilding, varying, race, notes } = studyOf(
    sweepArms ?? (await readCurrentArms(database, sweepId)),
  );
  const replaced = await readReplacedNote(database, sweepId);
  return {
    ranking: rankArms(arms, timeMeasure(countBuilding)),
    countBuilding,
    varying,
    race,
    dropped: droppedArms(arms),
    outcomes: arms.map((arm) => outcomeOf(arm, false)),
    wrong: await readRunList(database, sweepId, arms, { keep: isWrong, limit: MAX_EXAMPLES }),
    disputed: await readRunList(database, sweepId, arms, { keep: isDisputed, limit: MAX_EXAMPLES }),
    errors: await countFailures(database, sweepId, 'error', MAX_REASONS),
    unsupported: await countFailures(database, sweepId, 'unsupported', MAX_REASONS),
    starved: distinctRuns(arms, (run) => run.starved).length,
    notes: replaced ? [...notes, replaced] : notes,
  };
}
