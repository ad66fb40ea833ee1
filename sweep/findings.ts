import { InputError, type Problem } from '../support/errors.js';
import type { SweepDefinition } from './definition.js';

/** Gathers the problems of a sweep file and of the files that it names, so that all are reported at once. */
export class Findings {
  readonly problems: Problem[] = [];

  constructor(readonly problem: SweepDefinition['problem']) {}

  readonly complain = (path: (string | number)[], cause: string): void =>
    void this.problems.push(this.problem(path, cause));

  attempt<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.problems.push(...error.problems);
      return undefined;
    }
  }

  /** The combinations of a grid often share a problem, which is told once. */
  throwIfAny(): void {
    const distinct = new Map(this.problems.map((problem) => [JSON.stringify(problem), problem]));
    if (distinct.size > 0) throw new InputError([...distinct.values()]);
  }
}
