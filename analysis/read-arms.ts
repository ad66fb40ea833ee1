import { MODES } from '../solvers/types.js';
import type { Database, Session } from '../store/database.js';
import { readRunColumns } from '../store/run-columns.js';
import { inSnapshot } from '../store/snapshot.js';
import { readStoredReading, saveStoredReading } from '../store/stored-readings.js';
import { readPlanVersion, readResultVersions } from '../store/sweep-versions.js';
import { type Arm, armKey, compareNames, groupBy, type Run } from './arms.js';
import { groupOfColumns, packReading, type RunGroup, runsOfGroup, unpackReading } from './run-groups.js';
import { describeArm, type Plan, readPlan } from './sweep-plan.js';

/** A reading is stored once this many runs, and this share of the sweep's, have been judged since the last time. */
const MIN_RUNS_TO_STORE = 2000;
const MIN_SHARE_TO_STORE = 0.02;

/** A sweep's runs at one moment, with the versions that tell a later reading what has changed. */
export interface Reading {
  /** Every current run, pending ones too, by mode, solver, reformulation and ε. */
  readonly arms: readonly Arm[];
  readonly plan: Plan;
  /** By instance index, the version of its results in all sweeps. Those results decide its verdicts. */
  readonly results: readonly string[];
  /** The runs that were judged since the reading was last stored. */
  readonly unstored: number;
}

const byName = (a: Arm, b: Arm): number =>
  MODES.indexOf(a.mode) - MODES.indexOf(b.mode) ||
  compareNames(a.solver, b.solver) ||
  compareNames(a.reformulation, b.reformulation) ||
  (b.epsilon ?? 0) - (a.epsilon ?? 0);

const runCount = (arms: readonly Arm[]): number => arms.reduce((sum, { runs }) => sum + runs.length, 0);

const partsOf = (groups: readonly RunGroup[], plan: Plan): Arm[] =>
  groups.map((group) => ({ ...describeArm(group.kind, plan), runs: runsOfGroup(group, plan) }));

function joinArms(parts: readonly Arm[]): Arm[] {
  return [...groupBy(parts, (part) => part.mode + armKey(part)).values()]
    .map((same) => ({ ...same[0]!, runs: ([] as Run[]).concat(...same.map(({ runs }) => runs)) }))
    .sort(byName);
}

/** The reading that the database keeps for this version of the sweep, or else one that has judged nothing. */
async function startingPoint(snapshot: Session, sweepId: number, version: string): Promise<Reading> {
  const plan = await readPlan(snapshot, sweepId, version);
  const stored = await readStoredReading(snapshot, sweepId, version);
  const { results, groups } = stored ? unpackReading(stored) : { results: [], groups: [] };
  return { arms: joinArms(partsOf(groups, plan)), plan, results, unstored: 0 };
}

async function judgeChanges(snapshot: Session, sweepId: number, earlier?: Reading): Promise<Reading> {
  const { version, checkTolerance } = await readPlanVersion(snapshot, sweepId);
  const known = earlier?.plan.version === version ? earlier : await startingPoint(snapshot, sweepId, version);
  const { plan } = known;
  const versions = await readResultVersions(snapshot, sweepId);
  const results = plan.instances.map(({ name }) => versions.get(name)!);
  const changed = plan.instances.filter(({ index }) => known.results[index] !== results[index]);
  if (changed.length === 0) return known;

  const stale = new Set(changed);
  const unchanged = known.arms.map((arm) => ({
    ...arm,
    runs: arm.runs.filter(({ instance }) => !stale.has(instance)),
  }));
  const names = changed.length < results.length ? changed.map(({ name }) => name) : null;
  const columns = await readRunColumns(snapshot, { id: sweepId, checkTolerance }, names);
  const judged = partsOf(
    columns.map((group) => groupOfColumns(group, plan)),
    plan,
  );
  return {
    arms: joinArms([...unchanged, ...judged]),
    plan,
    results,
    unstored: known.unstored + runCount(judged),
  };
}

/**
 * Judges only the instances whose results have changed since an earlier reading: the one that is given, or else
 * the one that the database keeps.
 */
export async function readSweepRuns(
  database: Database,
  sweepId: number,
  earlier?: Reading,
): Promise<Reading> {
  const reading = await inSnapshot(database, (snapshot) => judgeChanges(snapshot, sweepId, earlier));
  const { arms, plan, results, unstored } = reading;
  if (unstored < Math.max(MIN_RUNS_TO_STORE, MIN_SHARE_TO_STORE * runCount(arms))) return reading;
  await saveStoredReading(database, sweepId, plan.version, packReading(arms, results));
  return { ...reading, unstored: 0 };
}

export async function readArms(database: Database, sweepId: number): Promise<readonly Arm[]> {
  return (await readSweepRuns(database, sweepId)).arms;
}
