/** A run is an instance, an arm and a trial. The trial is what varies between repeats of one arm on one instance. */
export interface Trial {
  readonly seed: number;
}

/** Each is also a column of `runs`. */
export const TRIAL_KEYS = ['seed'] as const satisfies readonly (keyof Trial)[];

export const DEFAULT_TRIAL: Trial = { seed: 0 };

export const trialOf = ({ seed }: Trial): Trial => ({ seed });

export const plannedTrials = ({ seeds }: { readonly seeds: readonly number[] }): Trial[] =>
  seeds.map((seed) => ({ seed }));

/** What a trial puts into a run's identity. A new key must add nothing at its default, or stored runs are solved again. */
export const hashedTrial = ({ seed }: Trial): number[] => [seed];
