import { EnvironmentError } from './errors.js';

/**
 * The runs that a fault would strike again: one `run`, all runs of one `model`, all runs of one `solver` on this
 * machine, or all runs on this `host`.
 */
export type FaultScope = 'run' | 'model' | 'solver' | 'host';

/** A failure of a machine or a service during a run. It says nothing about the solver, so it is never a result. */
export class Fault extends EnvironmentError {
  constructor(
    readonly scope: FaultScope,
    /** What went wrong. */
    readonly symptom: string,
    /** What the user can do about it. */
    readonly mend: string,
  ) {
    super(`${symptom}: ${mend}`);
  }
}
