import type { Arm } from '../../results/arms.js';
import { InputError, type Problem } from '../../support/errors.js';
import { unknownName } from '../../support/nearest-name.js';
import {
  applyFilter,
  facetsOf,
  type Filter,
  FILTER_KEYS,
  isSameValue,
} from '../../analysis/comparable/filter.js';

/** The filter's values that no run of the sweep has, or else that no run matches all of them. */
export function filterProblems(arms: readonly Arm[], filter: Filter): Problem[] {
  if (FILTER_KEYS.every((key) => !filter[key]?.length)) return [];
  const facets = facetsOf(arms);
  const problems = FILTER_KEYS.flatMap((key) => {
    const known = facets.flatMap((facet) => (facet.key === key ? facet.values : []));
    return (filter[key] ?? [])
      .filter((value) => !known.some((other) => isSameValue(key, value, other)))
      .map((value) => ({ place: `--${key}`, cause: unknownName(key, value, known) }));
  });
  return problems.length === 0 && applyFilter(arms, filter).length === 0
    ? [{ cause: 'no run matches all of these filters' }]
    : problems;
}

/** Throws an InputError, so that a misspelt name does not pass for a filter that happens to match nothing. */
export function checkFilter(arms: readonly Arm[], filter: Filter): void {
  const problems = filterProblems(arms, filter);
  if (problems.length > 0) throw new InputError(problems);
}
