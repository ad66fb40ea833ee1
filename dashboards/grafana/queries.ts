import { MIN_SECONDS, SHIFT_SECONDS } from '../../analysis/times.js';
import { VERDICTS } from '../../store/verdict-names.js';

/**
 * A variable as an SQL string. Its values are ids or hexadecimal, never names, and what a crafted address puts
 * there loses its quotes and `$` macros to the encoding. Grafana's own `sqlstring` format keeps macros.
 */
const variable = (name: string): string => `'\${${name}:percentencode}'`;

const hex = (column: string): string => `encode(convert_to(${column}, 'UTF8'), 'hex')`;

const SWEEP = `sweep_id = (SELECT id FROM grafana_sweeps WHERE id::text = ${variable('sweep')})`;

export const SWEEP_CHOICES =
  'SELECT name AS __text, id::text AS __value FROM grafana_sweeps ORDER BY started_at DESC';

export const SOLVER_CHOICES = `SELECT solver AS __text, ${hex('solver')} AS __value
FROM grafana_runs WHERE ${SWEEP} AND mode = 'solve' GROUP BY solver ORDER BY solver`;

export const COUNTS = `SELECT count(*)::int AS "Planned", count(status)::int AS "Done",
  (SELECT count(*)::int FROM grafana_running WHERE ${SWEEP}) AS "Running",
  count(*) FILTER (WHERE wrong)::int AS "Wrong answers"
FROM grafana_progress WHERE ${SWEEP}`;

const MAX_STEPS = 500;

export const DONE_OVER_TIME = `SELECT max(finished_at) AS time, sum(count(*)) OVER (ORDER BY max(finished_at))::int AS "Done"
FROM (
  SELECT finished_at, ntile(${MAX_STEPS}) OVER (ORDER BY finished_at) AS step
  FROM grafana_progress WHERE ${SWEEP} AND status IS NOT NULL
) finished
GROUP BY step ORDER BY 1`;

export const POOLS = `SELECT pool AS "Pool", count(*)::int AS "Pending",
  (SELECT coalesce(sum(slots), 0)::int FROM grafana_workers w WHERE w.pool = p.pool) AS "Slots"
FROM grafana_waiting p WHERE ${SWEEP} GROUP BY pool ORDER BY pool`;

/** `runs`, each with the time that it counts for: the rules of `countsBuilding` and `clockOf` in analysis/times.ts. */
const TIMED_RUNS = `WITH sweep AS (SELECT * FROM grafana_runs WHERE ${SWEEP}),
building AS (
  SELECT CASE ${variable('building')} WHEN 'include' THEN true WHEN 'exclude' THEN false ELSE EXISTS (
    SELECT FROM sweep WHERE mode = 'solve' AND seconds IS NOT NULL GROUP BY solver, reformulation, epsilon
    HAVING sum(build_seconds) > 0.01 * (sum(build_seconds) + sum(seconds))
  ) END AS counts
),
runs AS (
  SELECT sweep.*,
    CASE WHEN verdict = 'pending' THEN NULL WHEN solved OR (mode, verdict) = ('root', 'stopped') THEN seconds ELSE time_limit END
      + CASE WHEN building.counts THEN coalesce(build_seconds, 0) ELSE 0 END AS charged
  FROM sweep, building
)`;

export const VIRTUAL_BEST = 'virtual best';

/** Every curve's exact count at each of at most `MAX_STEPS` times, the last among them. */
export const SOLVED_AGAINST_TIME = `${TIMED_RUNS},
chosen AS (SELECT * FROM runs WHERE mode = 'solve' AND ${hex('solver')} = ${variable('solver')}),
solves AS (
  SELECT formulation, instance, seed, greatest(coalesce(charged, time_limit), ${MIN_SECONDS}) AS seconds FROM chosen WHERE solved
),
curves AS (
  SELECT formulation, seconds FROM solves
  UNION ALL SELECT '${VIRTUAL_BEST}', min(seconds) FROM solves
  WHERE (SELECT count(DISTINCT formulation) > 1 FROM chosen) GROUP BY instance, seed
),
steps AS (
  SELECT formulation, seconds, ceil(${MAX_STEPS} * cume_dist() OVER (ORDER BY seconds)) AS step FROM curves
)
SELECT t.seconds, f.formulation, sum(coalesce(c.count, 0)) OVER (PARTITION BY f.formulation ORDER BY t.seconds)::int AS solved
FROM (SELECT step, max(seconds) AS seconds FROM steps GROUP BY step) t
CROSS JOIN (SELECT formulation FROM chosen UNION SELECT formulation FROM curves) f
LEFT JOIN (SELECT step, formulation, count(*) FROM steps GROUP BY step, formulation) c USING (step, formulation)
ORDER BY 1, 2`;

export const OUTCOMES = `${TIMED_RUNS}
SELECT mode, solver, formulation, count(*)::int AS total,
${VERDICTS.map((verdict) => `  count(*) FILTER (WHERE verdict = '${verdict}')::int AS "${verdict}",`).join('\n')}
  count(*) FILTER (WHERE mode = 'solve' AND verdict IN ('optimal', 'mismatch') AND violation IS NULL)::int AS unchecked,
  exp(avg(ln(charged + ${SHIFT_SECONDS}))) - ${SHIFT_SECONDS} AS "mean seconds"
FROM runs GROUP BY mode, solver, reformulation, epsilon, formulation
ORDER BY mode <> 'solve', mode, solver, reformulation, epsilon DESC`;

export const WRONG_ANSWERS = `SELECT DISTINCT run_id AS run, instance, formulation, solver, mode, seed, verdict, objective, reference, violation,
  check_note AS "where"
FROM grafana_runs WHERE ${SWEEP} AND wrong ORDER BY instance, formulation, solver, run LIMIT 1000`;

export const WORKERS = `SELECT host, pool, slots, busy, cpu_model AS "CPU", note, started_at AS started
FROM grafana_workers ORDER BY pool, host, started_at`;

export const RUNNING = `SELECT run_id AS run, host, instance, reformulation, epsilon, solver, seconds, time_limit AS "limit"
FROM grafana_running WHERE ${SWEEP} ORDER BY seconds DESC`;
