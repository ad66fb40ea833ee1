import { MODES } from '../solvers/types.js';
import type { Database, Session } from '../store/database.js';
import { readRunColumns, type RunSubset } from '../store/run-columns.js';
import { inSnapshot } from '../store/snapshot.js';
import { readStoredReading, saveStoredReading } from '../store/stored-readings.js';
import {
  readEvidenceVersions,
  readFinishedRunIds,
  readPlanVersion,
  readResultVersions,
} from '../store/sweep-versions.js';
import { type Arm, armKey, compareNames, groupBy, type Instance, isFinished, type Run } from './arms.js';
import { withRunsLeftOut } from './dropped-arms.js';
import {
  groupOfColumns,
  packReading,
  type RunGroup,
  runsOfGroup,
  unpackReading,
  type Versions,
} from './run-groups.js';
import { describeArm, type Plan, readPlan } from './sweep-plan.js';

/** A reading is stored once this many runs, and this share of the sweep's, have been judged since the last time. */
const MIN_RUNS_TO_STORE = 2000;
const MIN_SHARE_TO_STORE = 0.02;
/** With fewer runs than this on an instance, judging them all costs little more than comparing its evidence. */
const MIN_RUNS_TO_COMPARE_EVIDENCE = 50;

/** A sweep's runs at one moment, with the versions that tell a later reading what has changed. */
export interface Reading {
  /** Every current run, pending ones too, by mode, solver, reformulation and ε. */
  readonly arms: readonly Arm[];
  readonly plan: Plan;
  readonly versions: Versions;
  /** The runs that were judged since the reading was last stored. */
  readonly unstored: number;
}

/** Decides when a reading is stored, by calling `store`. */
export type StoreSchedule = (store: () => Promise<void>) => Promise<void> | void;

const byName = (a: Arm, b: Arm): number =>
  MODES.indexOf(a.mode) - MODES.indexOf(b.mode) ||
  compareNames(a.solver, b.solver) ||
  compareNames(a.reformulation, b.reformulation) ||
  (b.epsilon ?? 0) - (a.epsilon ?? 0);

const runCount = (arms: readonly Arm[]): number => arms.reduce((sum, { runs }) => sum + runs.length, 0);

const namesOf = (instances: readonly Instance[]): string[] => instances.map(({ name }) => name);

const partsOf = (groups: readonly RunGroup[], plan: Plan): Arm[] =>
  groups.map((group) => ({ ...describeArm(group.kind, plan), runs: runsOfGroup(group, plan) }));

function joinArms(parts: readonly Arm[]): Arm[] {
  return [...groupBy(parts, (part) => part.mode + armKey(part)).values()]
    .map((same) => ({ ...same[0]!, runs: ([] as Run[]).concat(...same.map(({ runs }) => runs)) }))
    .sort(byName);
}

/**
 * The reading to start from, and the present versions of the results. It is `earlier` if the plan is still the same,
 * or else the one that the database keeps, or else one that has judged nothing.
 */
async function startingPoint(
  snapshot: Session,
  sweepId: number,
  version: string,
  earlier?: Reading,
): Promise<[Reading, Map<string, string>]> {
  if (earlier?.plan.version === version) return [earlier, await readResultVersions(snapshot, sweepId)];
  const plan = await readPlan(snapshot, sweepId, version);
  const stored = await readStoredReading(snapshot, sweepId, version);
  const unpack = (): Reading => {
    const { versions, groups } = stored
      ? unpackReading(stored)
      : { versions: { results: [], evidence: [] }, groups: [] };
    return { arms: joinArms(partsOf(groups, plan)), plan, versions, unstored: 0 };
  };
  // Postgres works on the query while this process unpacks.
  const [results, known] = await Promise.all([
    readResultVersions(snapshot, sweepId),
    Promise.resolve().then(unpack),
  ]);
  return [known, results];
}

/**
 * Parts the known runs into those whose verdicts stand and those to judge again. Where an instance's evidence is
 * `steady`, only its runs that have gained or lost a result are judged again; elsewhere all of a changed instance's are.
 */
async function sortOut(
  snapshot: Session,
  known: Reading,
  changed: readonly Instance[],
  steady: readonly Instance[],
): Promise<{ standing: Arm[]; stale: RunSubset[] }> {
  const [isChanged, isSteady] = [new Set(changed), new Set(steady)];
  const overturned = changed.filter((instance) => !isSteady.has(instance));
  if (overturned.length === known.plan.instances.length) return { standing: [], stale: [{}] };
  const finished =
    steady.length > 0
      ? await readFinishedRunIds(
          snapshot,
          steady.map(({ id }) => id),
        )
      : new Set();
  const ids: number[] = [];
  const stands = (run: Run): boolean => {
    if (!isChanged.has(run.instance)) return true;
    if (!isSteady.has(run.instance)) return false;
    if (isFinished(run) === finished.has(run.id)) return true;
    ids.push(run.id);
    return false;
  };
  const standing = known.arms.map((arm) => ({ ...arm, runs: arm.runs.filter(stands) }));
  const stale = [
    overturned.length > 0 && { instances: namesOf(overturned) },
    ids.length > 0 && { instances: namesOf(steady), ids },
  ];
  return { standing, stale: stale.filter((subset) => subset !== false) };
}

async function judgeChanges(snapshot: Session, sweepId: number, earlier?: Reading): Promise<Reading> {
  const { version, checkTolerance, runs } = await readPlanVersion(snapshot, sweepId);
  const [known, resultVersions] = await startingPoint(snapshot, sweepId, version, earlier);
  const { plan, versions: before } = known;
  const results = plan.instances.map(({ name }) => resultVersions.get(name)!);
  const changed = plan.instances.filter(({ index }) => before.results[index] !== results[index]);
  if (changed.length === 0) return known;

  const newEvidence =
    runs >= MIN_RUNS_TO_COMPARE_EVIDENCE * plan.instances.length
      ? await readEvidenceVersions(snapshot, sweepId, namesOf(changed))
      : new Map<string, string>();
  const evidence = plan.instances.map(
    ({ name, index }) => newEvidence.get(name) ?? before.evidence[index] ?? null,
  );
  const steady = changed.filter(({ index }) => evidence[index] && evidence[index] === before.evidence[index]);
  const { standing, stale } = await sortOut(snapshot, known, changed, steady);
  const groups: RunGroup[] = [];
  for (const subset of stale)
    for (const columns of await readRunColumns(snapshot, { id: sweepId, checkTolerance }, subset))
      groups.push(groupOfColumns(columns, plan));
  const judged = partsOf(groups, plan);
  return {
    arms: joinArms([...standing, ...judged]),
    plan,
    versions: { results, evidence },
    unstored: known.unstored + runCount(judged),
  };
}

/**
 * Judges only the runs whose verdicts may have changed since an earlier reading: the one that is given, or else
 * the one that the database keeps. By default a large reading is stored before this resolves.
 */
export async function readSweepRuns(
  database: Database,
  sweepId: number,
  earlier?: Reading,
  schedule: StoreSchedule = (store) => store(),
): Promise<Reading> {
  const reading = await inSnapshot(database, (snapshot) => judgeChanges(snapshot, sweepId, earlier));
  const { arms, plan, versions, unstored } = reading;
  if (unstored < Math.max(MIN_RUNS_TO_STORE, MIN_SHARE_TO_STORE * runCount(arms))) return reading;
  await schedule(() => saveStoredReading(database, sweepId, plan.version, packReading(arms, versions)));
  return { ...reading, unstored: 0 };
}

/** The arms as statistics take them, with a race's decision as it is stored. */
export async function readArms(database: Database, sweepId: number): Promise<readonly Arm[]> {
  return withRunsLeftOut((await readSweepRuns(database, sweepId)).arms);
}
