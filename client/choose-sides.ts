/** Fills in the side of a comparison that the user left out. */
import { parseArmChoice } from '../dashboards/choices/parse-arm-choice.js';
import { epsilonText, type Arm } from '../results/arms.js';
import { InputError } from '../support/errors.js';
import { firstInFile, isChosen, type ArmChoice } from '../analysis/comparable/arm-choice.js';

export interface Sides {
  readonly baseline: ArmChoice;
  readonly candidate: ArmChoice;
}

export interface NamedSides {
  readonly baseline?: string;
  readonly candidate?: string;
}

type Axis = keyof ArmChoice;
const AXES = ['solver', 'reformulation', 'epsilon'] as const;

export function choiceText({ solver, reformulation, epsilon }: ArmChoice): string {
  const name = [solver, reformulation].filter((part) => part !== undefined).join('/');
  return epsilon === undefined ? name : `${name}@${epsilonText(epsilon)}`;
}

const choiceOf = (arm: Arm, axes: readonly Axis[]): ArmChoice =>
  Object.fromEntries(axes.flatMap((axis) => (arm[axis] === null ? [] : [[axis, arm[axis]]])));

const axesOf = (choice: ArmChoice): Axis[] => AXES.filter((axis) => axis in choice);

/** The fewest axes that tell these arms apart. ε is written after a reformulation, so it brings that along. */
function varyingAxes(arms: readonly Arm[]): Axis[] {
  const varies = (axis: Axis): boolean => new Set(arms.flatMap((arm) => arm[axis] ?? [])).size > 1;
  const axes = AXES.filter((axis) => varies(axis) || (axis === 'reformulation' && varies('epsilon')));
  return axes.length > 0 ? axes : ['solver'];
}

function onlyChoice(arms: readonly Arm[], axes: readonly Axis[]): ArmChoice {
  const choices = new Map(
    arms.map((arm) => choiceOf(arm, axes)).map((choice) => [choiceText(choice), choice]),
  );
  const [first] = choices.values();
  if (first && choices.size === 1) return first;
  const cause = first
    ? `name one of ${[...choices.keys()].slice(0, 20).join(', ')}${choices.size > 20 ? ', ...' : ''}`
    : 'the sweep has nothing to compare with the baseline; name another sweep with --against';
  throw new InputError({ place: '--candidate', cause });
}

/** In one sweep the baseline defaults to the first in the file, and the candidate to the only other. */
export function sidesWithin(named: NamedSides, arms: readonly Arm[]): Sides {
  const candidate =
    named.candidate === undefined ? undefined : parseArmChoice(named.candidate, arms, '--candidate');
  const baseline =
    named.baseline === undefined
      ? choiceOf(firstInFile(arms)!, candidate ? axesOf(candidate) : varyingAxes(arms))
      : parseArmChoice(named.baseline, arms, '--baseline');
  if (candidate && choiceText(candidate) === choiceText(baseline)) {
    throw new InputError({
      place: '--baseline',
      cause: `${choiceText(baseline)} is the candidate too; name another baseline`,
    });
  }
  const others = arms.filter((arm) => !isChosen(baseline, arm));
  return { baseline, candidate: candidate ?? onlyChoice(others, axesOf(baseline)) };
}

/** Across two sweeps, a side that is left out has the name of the other. */
export function sidesAcross(
  named: NamedSides,
  baselineArms: readonly Arm[],
  candidateArms: readonly Arm[],
): Sides {
  const candidate =
    named.candidate ?? named.baseline ?? choiceText(onlyChoice(candidateArms, varyingAxes(candidateArms)));
  return {
    baseline: parseArmChoice(named.baseline ?? candidate, baselineArms, '--baseline'),
    candidate: parseArmChoice(candidate, candidateArms, '--candidate'),
  };
}
