import { DEFAULT_TOLERANCES } from '../../solvers/types.js';
import type { Database } from '../../store/database.js';
import { insertRows, refreshStatistics } from '../../store/insert-rows.js';
import type { ImportedResults } from './read-results.js';
import { importedId, reserveName } from './sweep-name.js';

/** One transaction: the sweep is there whole or not at all. */
export async function saveResults(
  database: Database,
  { name, instances, runs }: ImportedResults,
): Promise<void> {
  await database.transaction(async ({ query }) => {
    await reserveName(query, name);
    const [sweep_id] = await insertRows(
      query,
      'sweeps',
      [{ name, state: 'imported', check_tolerance: DEFAULT_TOLERANCES.check }],
      'RETURNING id',
    );
    await insertRows(
      query,
      'instances',
      instances.map(({ name: instance, sense }) => ({ id: importedId(name, instance), sense })),
    );
    await insertRows(
      query,
      'sweep_instances',
      instances.map(({ name: instance, family, parameters, known }) => ({
        sweep_id,
        name: instance,
        instance_id: importedId(name, instance),
        family,
        parameters,
        known_optimum: known.optimum ?? null,
        known_best: known.best ?? null,
        known_bound: known.bestDual ?? null,
        known_infeasible: known.infeasible ?? false,
      })),
    );
    const ids = await insertRows(
      query,
      'runs',
      runs.map(({ line, instance, reformulation, epsilon, mode, seed, timeLimit }) => ({
        identity: importedId(name, `row ${line}`),
        instance_id: importedId(name, instance),
        reformulation,
        reformulation_version: 0,
        epsilon,
        mode,
        seed,
        time_limit: timeLimit,
      })),
      'RETURNING id',
    );
    // Each result's trigger joins the two tables that have just grown.
    await query('ANALYZE instances, runs');
    await insertRows(
      query,
      'results',
      runs.map(({ result }, index) => ({ ...result, run_id: ids[index] })),
    );
    await insertRows(
      query,
      'sweep_runs',
      runs.map(({ instance, solver }, index) => ({
        sweep_id,
        run_id: ids[index],
        instance_name: instance,
        solver_name: solver,
      })),
    );
    await query(
      `INSERT INTO sweep_epsilons (sweep_id, reformulation, epsilon)
       SELECT DISTINCT sweep_id, reformulation, epsilon FROM sweep_runs e JOIN runs r ON r.id = e.run_id
       WHERE sweep_id = $1 AND epsilon IS NOT NULL`,
      [sweep_id],
    );
    await refreshStatistics(query);
  });
}
