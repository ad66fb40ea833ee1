import { groupBy } from '../../analysis/arms.js';
import type { Database } from '../../store/database.js';
import { type ImportedSweep, insertImportedSweep } from '../../store/imported-sweeps.js';
import type { ImportedResults } from './read-results.js';
import { importedId } from './sweep-name.js';

function rowsOf({ name, checkTolerance, entries, instances, runs }: ImportedResults): ImportedSweep {
  const epsilons = runs.flatMap(({ reformulation, epsilon }) =>
    epsilon === null ? [] : { reformulation, epsilon },
  );
  return {
    name,
    checkTolerance,
    entries,
    epsilons: [...groupBy(epsilons, (each) => JSON.stringify(each)).values()].map(([first]) => first!),
    instances: instances.map(({ name: instance, sense, family, parameters, known }) => ({
      instance: { id: importedId(name, instance), sense },
      inSweep: {
        name: instance,
        instance_id: importedId(name, instance),
        family,
        parameters,
        known_optimum: known.optimum ?? null,
        known_best: known.best ?? null,
        known_bound: known.bestDual ?? null,
        known_infeasible: known.infeasible ?? false,
      },
    })),
    runs: runs.map(
      ({ instance, reformulation, epsilon, solver, mode, seed, timeLimit, result, metrics }, index) => ({
        run: {
          identity: importedId(name, `run ${index}`),
          instance_id: importedId(name, instance),
          reformulation,
          reformulation_version: 0,
          epsilon,
          mode,
          seed,
          time_limit: timeLimit,
        },
        result: { ...result, metrics },
        inSweep: { instance_name: instance, solver_name: solver },
      }),
    ),
  };
}

export async function saveResults(database: Database, results: ImportedResults): Promise<void> {
  await insertImportedSweep(database, rowsOf(results));
}
