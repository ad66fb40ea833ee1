import { type Arm, solveArms } from '../../analysis/arms.js';
import { filterProblems } from '../../analysis/check-filter.js';
import { type Filter, instancesOf } from '../../analysis/filter.js';
import { InputError, type Problem } from '../../support/errors.js';
import { unknownName } from '../../support/nearest-name.js';

export interface Choices {
  readonly filter?: Filter;
  readonly baseline?: string;
  /** The instances that get a table of their own. */
  readonly instances?: readonly string[];
}

function unknown(what: string, values: readonly string[], known: readonly string[]): Problem[] {
  return values
    .filter((value) => !known.includes(value))
    .map((value) => ({ place: `--${what}`, cause: unknownName(what, value, known) }));
}

export function checkChoices(
  all: readonly Arm[],
  kept: readonly Arm[],
  { filter = {}, baseline, instances = [] }: Choices,
): void {
  const scope = kept.length > 0 ? kept : all;
  const problems = [
    ...filterProblems(all, filter),
    ...unknown('baseline', baseline === undefined ? [] : [baseline], [
      ...new Set(solveArms(scope).map((arm) => arm.reformulation)),
    ]),
    ...unknown(
      'instance',
      instances,
      [...instancesOf(scope)].map(({ name }) => name),
    ),
  ];
  if (problems.length > 0) throw new InputError(problems);
}
