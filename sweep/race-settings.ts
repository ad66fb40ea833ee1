export const RACE_AXES = ['solver', 'reformulation'] as const;

export const DEFAULT_RISK = 0.05;

export interface RaceSettings {
  /** The largest chance that the best of a group of rivals is dropped. */
  readonly risk: number;
  /** Only the arms that share this are rivals. Null when all are. */
  readonly within: (typeof RACE_AXES)[number] | null;
}
