import { type Arm, type ArmName, formulationKey, formulationLabel, solverLabelOf } from './arms.js';

/** Which of the two axes has more than one value among some arms. */
export interface Varying {
  readonly solver: boolean;
  readonly formulation: boolean;
  /** What a sentence calls one of these arms. */
  readonly noun: 'solver' | 'setting' | 'reformulation' | 'combination';
}

export function varyingOf(arms: readonly Arm[]): Varying {
  const varies = (keyOf: (arm: Arm) => string | null): boolean => new Set(arms.map(keyOf)).size > 1;
  const [solver, formulation] = [varies((arm) => arm.solver), varies(formulationKey)];
  const oneProgram = !varies(({ solverEntry }) => solverEntry.program) && arms[0]?.solverEntry.program;
  const solverNoun = solver && oneProgram ? 'setting' : 'solver';
  return { solver, formulation, noun: formulation ? (solver ? 'combination' : 'reformulation') : solverNoun };
}

/** Joins the parts of an arm's name that are shown. */
export const joinedLabel = (formulation: string | null, solver: string | null): string =>
  [formulation, solver].filter(Boolean).join(' with ');

/** An arm's name without the axis that has one value. A lone arm keeps both, unless it has no reformulation. */
export function shortLabel(arm: ArmName, { solver, formulation }: Varying): string {
  const lone = !solver && !formulation;
  return joinedLabel(
    formulation || (lone && arm.reformulation !== 'none') ? formulationLabel(arm) : null,
    solver || lone ? solverLabelOf(arm) : null,
  );
}
