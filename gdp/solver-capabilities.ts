/** What a solver cannot take, although a format that it reads can hold it. */
import { UnsupportedError } from '../support/errors.js';
import type { Program } from './model.js';
import { type SpecialKind, specialKinds } from './special-constraints.js';

export type Feature = SpecialKind | 'min' | 'max' | 'tan' | 'tanh';

export interface SolverCapabilities {
  /** The solver's name in messages. */
  readonly name: string;
  /** A function that it lacks is rewritten by an identity. Anything else that it lacks makes the run `unsupported`. */
  readonly lacks?: readonly Feature[];
  /** Whether it may be given a file in a format that hullsweep does not read. */
  readonly takesAnyFile?: boolean;
}

/** Throws `UnsupportedError` when the program has a kind of constraint that the solver lacks. */
export function checkCapabilities({ special }: Program, capabilities?: SolverCapabilities): void {
  const lacked = specialKinds(special).find((kind) => capabilities?.lacks?.includes(kind));
  if (lacked) throw new UnsupportedError(`${capabilities?.name} does not take ${lacked}`);
}
