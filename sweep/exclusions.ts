import { unknownName } from '../support/nearest-name.js';
import type { Exclusion, SweepDefinition } from './definition.js';
import { plannedInstances } from './plan.js';
import type { SweepFile } from './sweep-schema.js';

/** Enough to suggest a name from, without holding a million. */
const MAX_NAMES_KEPT = 5000;

function instanceComplaint(
  name: string,
  sweep: Pick<SweepDefinition, 'grids' | 'files'>,
): string | undefined {
  const names: string[] = [];
  for (const instance of plannedInstances(sweep)) {
    if (instance.name === name) return undefined;
    if (names.length < MAX_NAMES_KEPT) names.push(instance.name);
  }
  return unknownName('instance', name, names);
}

/** A misspelt name would exclude nothing and cost days, so names must be the sweep's own. */
export function readExclusions(
  entries: SweepFile['exclude'],
  sweep: Pick<SweepDefinition, 'grids' | 'files' | 'solvers'>,
  complain: (path: (string | number)[], cause: string) => void,
): Exclusion[] {
  const solverNames = sweep.solvers.map(({ name }) => name);
  return (entries ?? []).map((entry, index) => {
    const solver = entry.solver?.map((name) => {
      const found = solverNames.includes(name)
        ? name
        : solverNames.find((known) => known.toLowerCase() === name.toLowerCase());
      if (!found)
        complain(['exclude', index, 'solver'], unknownName('solver of this sweep', name, solverNames));
      return found ?? name;
    });
    for (const name of entry.instance ?? []) {
      const cause = instanceComplaint(name, sweep);
      if (cause) complain(['exclude', index, 'instance'], cause);
    }
    const conditions = {
      ...entry,
      solver,
      family: entry.family?.map(({ name }) => name),
      reformulation: entry.reformulation?.map(({ name }) => name),
    };
    const exclusion = Object.entries(conditions).filter(([, values]) => values) as unknown as Exclusion;
    if (exclusion.length === 0) complain(['exclude', index], 'an empty entry would exclude every run');
    return exclusion;
  });
}
