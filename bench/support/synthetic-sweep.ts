import type { Database } from '../../store/database.js';
import type { Sweep } from '../../store/sweeps.js';

export const SYNTHETIC_ARMS = 20;

const PLAN = `
  CREATE TEMPORARY TABLE plan ON COMMIT DROP AS
  SELECT nextval('runs_id_seq')::int AS id, i, solver, reformulation, epsilon, random() AS luck,
    exp(0.8 * (i % 7) + slowness + random() + random() + random() - 1.5 + length(solver) / 6.0 - 2) AS seconds
  FROM generate_series(1, $1::int) i,
    unnest(ARRAY['scip', 'scip-convex', 'highs', 'mine']) solver,
    (VALUES ('bigm', NULL, 0), ('cehr', NULL, 0.5), ('gehr', NULL, 1.5), ('hull', 1e-2, 2), ('hull', 1e-4::float, 3))
      arm (reformulation, epsilon, slowness)
  ORDER BY luck`;

const RESULTS = `
  INSERT INTO results (run_id, status, objective, bound, seconds, build_seconds, violation, trace, cpu_model, host, artifacts)
  SELECT id, CASE WHEN seconds >= 300 THEN 'timeout' ELSE 'optimal' END, objective, objective - gap, least(seconds, 300),
    luck / 100, 1e-9 * luck,
    (SELECT jsonb_agg(jsonb_build_array(least(seconds, 300) * k / 10, objective + 1 - k / 10.0, objective - gap - 1 + k / 10.0))
     FROM generate_series(1, 10) k),
    'Synthetic CPU', 'synthetic',
    (SELECT jsonb_agg(jsonb_build_object('name', name, 'key', id || '/' || name, 'sha256', repeat(md5(name), 2), 'bytes', 1))
     FROM unnest(ARRAY['model.nl', 'options.json', 'solver.log', 'solution.json']) name)
  FROM plan,
    LATERAL (SELECT i + (reformulation = 'hull' AND luck < 0.05)::int * i AS objective) o,
    LATERAL (SELECT CASE WHEN seconds >= 300 THEN seconds / 1e4 ELSE 0 END AS gap) g`;

/** A finished sweep of made-up results, as wide as real ones, with timeouts and some wrong answers. */
export async function seedSyntheticSweep(
  database: Database,
  name: string,
  instances: number,
): Promise<Sweep> {
  const { id } = await database.prisma.sweep.create({
    data: { name, state: 'imported', checkTolerance: 1e-5 },
  });
  await database.transaction(async ({ query }) => {
    await query('SELECT setseed(0.5)');
    await query(PLAN, [instances]);
    const content = `encode(sha256(('${id} ' || i)::bytea), 'hex')`;
    const instanceName = `'random-convex-n' || 3 + i % 7 || '-s' || i`;
    await query(`
      INSERT INTO instances (id, sense) SELECT ${content}, 'minimize' FROM generate_series(1, ${instances}) i;
      INSERT INTO sweep_instances (sweep_id, name, instance_id, family, parameters)
        SELECT ${id}, ${instanceName}, ${content}, 'random-convex', jsonb_build_object('dimensions', 3 + i % 7, 'seed', i)
        FROM generate_series(1, ${instances}) i;
      INSERT INTO sweep_epsilons VALUES (${id}, 'hull', 1e-2), (${id}, 'hull', 1e-4);
      INSERT INTO runs (id, identity, instance_id, reformulation, reformulation_version, epsilon, mode, seed, time_limit)
        SELECT id, encode(sha256(id::text::bytea), 'hex'), ${content}, reformulation, 1, epsilon, 'solve', 0, 300 FROM plan;
      INSERT INTO sweep_runs (sweep_id, run_id, instance_name, solver_name, position)
        SELECT ${id}, id, ${instanceName}, solver, luck FROM plan;
      ${RESULTS}`);
  });
  return { id, name, state: 'imported' };
}
