/** The time that a run needs beyond its limit, for building, stopping the solver and storing the result. */
export const runMarginSeconds = (limitSeconds: number): number => Math.min(120, 10 + limitSeconds / 10);
