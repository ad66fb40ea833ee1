import { type Arm, type ArmName, epsilonText } from '../../results/arms.js';
import type { PairOfArms } from '../ranking/arm-pair.js';

/** What a user names as a baseline or a candidate. The parts that it leaves out may be anything. */
export interface ArmChoice {
  readonly solver?: string;
  readonly reformulation?: string;
  readonly epsilon?: number;
}

/** The text that `parseArmChoice` reads as exactly this arm. */
export function armChoiceText({ solver, reformulation, epsilon }: ArmName): string {
  return `${solver}/${reformulation}${epsilon === null ? '' : `@${epsilonText(epsilon)}`}`;
}

export function isChosen(choice: ArmChoice, arm: ArmName): boolean {
  const { solver = arm.solver, reformulation = arm.reformulation, epsilon = arm.epsilon } = choice;
  return solver === arm.solver && reformulation === arm.reformulation && epsilon === arm.epsilon;
}

/**
 * Pairs each candidate with the baseline arms that agree with it on all that the two choices do not both name.
 * An arm without ε agrees with every ε. The two lists are the `solve` arms of one sweep, or of two.
 */
export function pairArms(
  baseline: ArmChoice,
  candidate: ArmChoice,
  baselineArms: readonly Arm[],
  candidateArms: readonly Arm[],
): PairOfArms[] {
  const agree = (a: Arm, b: Arm, key: keyof ArmChoice): boolean =>
    a[key] === b[key] ||
    a[key] === null ||
    b[key] === null ||
    (baseline[key] !== undefined && candidate[key] !== undefined);
  const keys = ['solver', 'reformulation', 'epsilon'] as const;
  const baselines = baselineArms.filter((arm) => isChosen(baseline, arm));
  return candidateArms
    .filter((arm) => isChosen(candidate, arm))
    .flatMap((other) =>
      baselines
        .filter((arm) => arm !== other && keys.every((key) => agree(arm, other, key)))
        .map((arm) => [arm, other] as const),
    );
}

// A sweep that was stored without the order of its reformulations keeps `bigm` as its baseline.
const reformulationPlace = ({ reformulationEntry, reformulation }: Arm): number =>
  reformulationEntry.position ?? (reformulation === 'bigm' ? -1 : Number.MAX_SAFE_INTEGER);
const solverPlace = ({ solverEntry }: Arm): number => solverEntry.position ?? Number.MAX_SAFE_INTEGER;

/** The arm of the first solver in the sweep file, with that solver's first reformulation. */
export function firstInFile(arms: readonly Arm[]): Arm | undefined {
  return arms.toSorted(
    (a, b) => solverPlace(a) - solverPlace(b) || reformulationPlace(a) - reformulationPlace(b),
  )[0];
}

/**
 * What `arm` is compared with: the chosen arm that agrees with it on what the choice leaves open. With no
 * choice it is the first in the file. Undefined where no such arm was run.
 */
export function baselineOf(arm: Arm, arms: readonly Arm[], choice?: ArmChoice): Arm | undefined {
  if (!choice) return firstInFile(arms);
  const wanted = {
    ...choice,
    solver: choice.solver ?? arm.solver,
    reformulation: choice.reformulation ?? arm.reformulation,
  };
  const matches = arms.filter((other) => isChosen(wanted, other));
  // Where the choice names the reformulation, its other values of ε are compared with its first.
  const sameEpsilon =
    choice.reformulation === arm.reformulation && arm.solver === wanted.solver ? [] : matches;
  return sameEpsilon.find(({ epsilon }) => epsilon === arm.epsilon) ?? matches[0];
}
