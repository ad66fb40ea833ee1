import { type Arm, formulationKey } from '../../results/arms.js';

/** Which of the two axes has more than one value among some arms. */
export interface Varying {
  readonly solver: boolean;
  readonly formulation: boolean;
  /** What tells these arms apart: `setting` for the options of one program, and `arm` when both axes vary. */
  readonly noun: 'solver' | 'setting' | 'reformulation' | 'arm';
}

export function varyingOf(arms: readonly Arm[]): Varying {
  const varies = (keyOf: (arm: Arm) => string | null): boolean => new Set(arms.map(keyOf)).size > 1;
  const [solver, formulation] = [varies((arm) => arm.solver), varies(formulationKey)];
  const oneProgram = !varies(({ solverEntry }) => solverEntry.program) && arms[0]?.solverEntry.program;
  const solverNoun = solver && oneProgram ? 'setting' : 'solver';
  return { solver, formulation, noun: formulation ? (solver ? 'arm' : 'reformulation') : solverNoun };
}
