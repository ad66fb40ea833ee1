/** What a solver cannot take, although a format that it reads can hold it. */

export type Feature =
  'special ordered sets' | 'indicator rows' | 'semi-continuous variables' | 'min' | 'max' | 'tan' | 'tanh';

export interface SolverCapabilities {
  /** The solver's name in messages. */
  readonly name: string;
  /** A function that it lacks is rewritten by an identity. Anything else that it lacks makes the run `unsupported`. */
  readonly lacks?: readonly Feature[];
  /** Whether it may be given a file in a format that hullsweep does not read. */
  readonly takesAnyFile?: boolean;
}
