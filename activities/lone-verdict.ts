/**
 * The rules of the `verdicts` view for a run that has no database, and so no other run to be compared with.
 * A test holds the two together, sentences included.
 */
import type { CheckRecord } from '../gdp/check-record.js';
import type { ModelEvidence } from '../gdp/model-evidence.js';
import type { Sense } from '../gdp/model.js';
import type { Limits, Mode, Status, Tolerances } from '../solvers/types.js';
import type { Verdict } from '../store/verdict-names.js';

export interface LoneAnswer extends Partial<CheckRecord> {
  readonly status: Status;
  readonly seconds: number | null;
  readonly objective?: number | null;
  readonly bound?: number | null;
}

export interface LoneSettings {
  readonly mode: Mode;
  readonly limits: Limits;
  readonly tolerances: Tolerances;
}

/** `plantedObjective` may be the objective of any point that is known to be feasible. */
export interface LoneEvidence extends Partial<ModelEvidence> {
  readonly sense: Sense;
}

export interface Judgement {
  readonly verdict: Verdict;
  /** The grounds of a wrong or disputed verdict, in a sentence; else null. */
  readonly evidence: string | null;
}

/** A verdict against a claim, and the end of the sentence "Claimed …, but". */
type Objection = readonly [verdict: Verdict, ground: string];

/** Two objective values this close count as equal. */
export const marginAt = (value: number): number => 1e-4 * Math.max(Math.abs(value), 0.1);

const numberText = (value: number): string => String(Number(value.toPrecision(8)));

/** The objective values that the rules compare, negated for a maximization. NaN stands for none, and fails every test. */
function minimizedValues(answer: LoneAnswer, { mode, tolerances }: LoneSettings, known: LoneEvidence) {
  const direction = known.sense === 'maximize' ? -1 : 1;
  const minimized = (value?: number | null): number => direction * (value ?? NaN);
  const passes =
    mode === 'solve' && (answer.pointViolation ?? answer.violation ?? Infinity) <= tolerances.check;
  const safe = minimized(answer.safeObjective ?? answer.checkedObjective ?? answer.objective);
  const ends = [minimized(known.objectiveLower), minimized(known.objectiveUpper)];
  return {
    direction,
    claimed: minimized(answer.objective),
    bound: minimized(answer.bound),
    atPoint: minimized(answer.checkedObjective),
    safe,
    ownPoint: passes ? safe : NaN,
    planted: minimized(known.plantedObjective),
    boxBest: direction === 1 ? ends[0]! : ends[1]!,
    boxWorst: direction === 1 ? ends[1]! : ends[0]!,
  };
}

type Values = ReturnType<typeof minimizedValues>;

function boxGround({ objectiveLower = null, objectiveUpper = null }: LoneEvidence): string {
  const sides = [
    objectiveLower !== null && `at or above ${numberText(objectiveLower)}`,
    objectiveUpper !== null && `at or below ${numberText(objectiveUpper)}`,
  ];
  return `the bounds of the variables keep the objective ${sides.filter(Boolean).join(' and ')}`;
}

const plantedGround = ({ direction, planted }: Values): string =>
  `a point that is feasible by construction reaches ${numberText(direction * planted)}`;

function objectionToOptimal(
  answer: LoneAnswer,
  { mode, tolerances }: LoneSettings,
  known: LoneEvidence,
  values: Values,
): Objection | null {
  const { direction, claimed, bound, atPoint, safe, planted, boxBest, boxWorst } = values;
  const { violation = null, pointViolation, checkNote } = answer;
  const { relativeGap, absoluteGap, check } = tolerances;
  // Solvers divide the gap by the objective or by the bound. Below 0 the bound is the larger in size.
  const gap = Math.max(
    absoluteGap,
    (relativeGap * Math.abs(claimed)) / (claimed < 0 ? Math.max(1 - relativeGap, 0.5) : 1),
  );
  const floor = (answer.repaired && safe < claimed ? safe : claimed) - gap;
  const slack = known.objectiveSlack ?? 0;

  if (violation !== null && (pointViolation ?? violation) > check) {
    const place = checkNote ? `: ${checkNote}` : '';
    return [
      'invalid-solution',
      `its point violates the model by ${Number(violation.toPrecision(2))}${place}`,
    ];
  }
  if ((violation ?? 0) > check || claimed - gap > atPoint + marginAt(claimed))
    return ['invalid-solution', `the objective at its point is ${numberText(direction * atPoint)}`];
  if (floor > planted + marginAt(planted)) return ['mismatch', plantedGround(values)];
  const isImpossible =
    safe < boxBest - slack - marginAt(boxBest) || safe > boxWorst + slack + marginAt(boxWorst);
  if (violation === null && mode !== 'relax' && isImpossible) return ['mismatch', boxGround(known)];
  const ownBound = `its own bound of ${numberText(direction * bound)}`;
  if (floor > bound + marginAt(claimed))
    return ['disputed', `${ownBound} leaves more than the allowed gap open`];
  if (bound > Math.max(claimed, safe) + marginAt(claimed))
    return ['disputed', `${ownBound} rules that value out`];
  return null;
}

function objectionToInfeasible({ repaired }: LoneAnswer, values: Values): Objection | null {
  if (!Number.isNaN(values.planted)) return ['false-infeasible', plantedGround(values)];
  if (Number.isNaN(values.ownPoint)) return null;
  return [repaired === false ? 'disputed' : 'false-infeasible', 'its own point passes the check'];
}

export function judgeAlone(
  answer: LoneAnswer,
  settings: LoneSettings,
  known: LoneEvidence = { sense: 'minimize' },
): Judgement {
  const { status, seconds, objective = null } = answer;
  if (status === 'error' || status === 'unsupported' || status === 'memory')
    return { verdict: status, evidence: null };
  if (seconds !== null && seconds >= settings.limits.seconds) return { verdict: 'timeout', evidence: null };
  const values = minimizedValues(answer, settings, known);
  let objection: Objection | null = null;
  if (status === 'optimal') objection = objectionToOptimal(answer, settings, known, values);
  if (status === 'infeasible') objection = objectionToInfeasible(answer, values);
  if (status === 'unbounded' && !Number.isNaN(values.boxBest))
    objection = ['false-unbounded', boxGround(known)];
  if (!objection) return { verdict: status, evidence: null };
  const claim = status === 'optimal' && objective !== null ? `${numberText(objective)} optimal` : status;
  return { verdict: objection[0], evidence: `Claimed ${claim}, but ${objection[1]}.` };
}
