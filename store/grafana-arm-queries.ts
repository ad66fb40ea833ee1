// The queries of Grafana's panels that compare arms. They follow the rules of analysis/, and a test holds them to it.
import { MAX_STEPS, SWEEP, variable } from './grafana-queries.js';
import { VERDICTS } from './verdict-names.js';

/** The constants that these queries share with the page. */
export interface ArmRules {
  readonly shiftSeconds: number;
  readonly minSeconds: number;
  readonly maxDefaultPanels: number;
  readonly maxColoured: number;
  readonly bestColoured: number;
}

export const VIRTUAL_BEST = 'virtual best';
/** Starts the name of a curve that is drawn in grey. */
export const GREY_MARK = '· ';
/** The rows of one panel, which are shared among its curves. */
const MAX_CHART_ROWS = 20_000;

const hex = (column: string): string => `encode(convert_to(${column}, 'UTF8'), 'hex')`;

const isArm = (row: string, json: string): string =>
  `(${row}.solver, ${row}.reformulation) = (${json} ->> 'solver', ${json} ->> 'reformulation')
  AND ${row}.epsilon IS NOT DISTINCT FROM (${json} ->> 'epsilon')::float`;

/** `runs`, each with the time that it counts for: the rules of `countsBuilding` and `clockOf` in analysis/times.ts. */
const TIMED_RUNS = `WITH sweep AS (
  SELECT mode, solver, solver_label, solver_position, reformulation, reformulation_position, epsilon, formulation,
    instance, seed, verdict, solved AND NOT after_drop AS solved, wrong, checked, seconds, build_seconds, time_limit, after_drop
  FROM grafana_runs WHERE ${SWEEP}
),
building AS (
  SELECT CASE ${variable('building')} WHEN 'include' THEN true WHEN 'exclude' THEN false ELSE EXISTS (
    SELECT FROM sweep WHERE mode = 'solve' AND seconds IS NOT NULL AND NOT after_drop GROUP BY solver, reformulation, epsilon
    HAVING sum(build_seconds) > 0.01 * (sum(build_seconds) + sum(seconds))
  ) END AS counts
),
runs AS (
  SELECT sweep.*,
    CASE WHEN verdict = 'pending' OR after_drop THEN NULL WHEN solved OR (mode, verdict) = ('root', 'stopped') THEN seconds ELSE time_limit END
      + CASE WHEN building.counts THEN coalesce(build_seconds, 0) ELSE 0 END AS charged
  FROM sweep, building
)`;

const meanOf = ({ shiftSeconds }: ArmRules): string =>
  `exp(avg(ln(charged + ${shiftSeconds}))) - ${shiftSeconds}`;

/** Adds `placed`: each `solve` arm with its panel, its curve and its name, by the rules of analysis/layout.ts. */
const placedArms = (rules: ArmRules, axis = variable('panels')): string => `${TIMED_RUNS},
arms AS (
  SELECT solver, solver_label, reformulation, epsilon, formulation, ${meanOf(rules)} AS mean, bool_or(after_drop) AS dropped,
    1 = row_number() OVER (
      ORDER BY solver_position, solver, reformulation_position, reformulation <> 'bigm', reformulation, epsilon DESC
    ) AS is_baseline
  FROM runs WHERE mode = 'solve'
  GROUP BY solver, solver_label, solver_position, reformulation, reformulation_position, epsilon, formulation
),
shape AS (
  SELECT count(DISTINCT solver) > 1 AS solver_varies, count(DISTINCT formulation) > 1 AS formulation_varies,
    CASE
      WHEN ${axis} IN ('solver', 'reformulation', 'none') THEN ${axis}
      WHEN count(DISTINCT solver) IN (1, count(*)) THEN 'none'
      WHEN count(DISTINCT solver) <= ${rules.maxDefaultPanels} THEN 'solver'
      WHEN count(DISTINCT formulation) <= ${rules.maxDefaultPanels} THEN 'reformulation'
      ELSE 'none'
    END AS axis
  FROM arms
),
placed AS (
  SELECT arms.*,
    CASE axis WHEN 'solver' THEN solver_label WHEN 'reformulation' THEN formulation ELSE 'all' END AS panel,
    concat_ws(' with ', CASE WHEN formulation_varies THEN formulation END,
      CASE WHEN solver_varies OR NOT formulation_varies THEN solver_label END) AS name,
    coalesce(nullif(concat_ws(' with ', CASE WHEN formulation_varies AND axis <> 'reformulation' THEN formulation END,
      CASE WHEN solver_varies AND axis <> 'solver' THEN solver_label END), ''), solver_label) AS curve
  FROM arms, shape
)`;

export const panelChoices = (rules: ArmRules): string => `${placedArms(rules)}
SELECT panel AS __text, ${hex('panel')} AS __value FROM placed WHERE NOT dropped GROUP BY panel ORDER BY panel`;

/** A curve's value is a hash, because values of one length can be found in a list without splitting it. */
export const curveChoices = (rules: ArmRules): string => `${placedArms(rules)}
SELECT __text, __value FROM (
  SELECT 'the best few' AS __text, 'best' AS __value, -1 AS mean
  UNION ALL SELECT curve, md5(curve), min(mean) FROM placed WHERE NOT dropped GROUP BY curve
) choices ORDER BY mean, __text`;

/** Every curve's exact count at each of at most `MAX_STEPS` times, the last among them. */
export const solvedAgainstTime = (rules: ArmRules): string => `${placedArms(rules)},
legend AS (
  SELECT curve, CASE WHEN bool_or(is_baseline) OR CASE
      WHEN ${variable('colour')} ~ '[0-9a-f]{32}' THEN strpos(${variable('colour')}, md5(curve)) > 0
      ELSE count(*) OVER () <= ${rules.maxColoured} OR row_number() OVER (ORDER BY min(mean) FILTER (WHERE NOT dropped), curve) <= ${rules.bestColoured}
    END THEN curve ELSE '${GREY_MARK}' || curve END AS title
  FROM placed GROUP BY curve
),
shown AS (SELECT solver, formulation, title FROM placed JOIN legend USING (curve) WHERE NOT dropped AND ${hex('panel')} = ${variable('solver')}),
solves AS (
  SELECT title, instance, seed, greatest(coalesce(charged, time_limit), ${rules.minSeconds}) AS seconds
  FROM runs JOIN shown USING (solver, formulation) WHERE mode = 'solve' AND solved
),
curves AS (
  SELECT title, seconds FROM solves
  UNION ALL SELECT '${VIRTUAL_BEST}', min(seconds) FROM solves WHERE (SELECT count(*) > 1 FROM shown) GROUP BY instance, seed
),
steps AS (
  SELECT title, seconds,
    ceil((SELECT least(${MAX_STEPS}, 1 + ${MAX_CHART_ROWS} / (1 + count(*))) FROM shown) * cume_dist() OVER (ORDER BY seconds)) AS step
  FROM curves
)
SELECT t.seconds, f.title AS curve, sum(coalesce(c.count, 0)) OVER (PARTITION BY f.title ORDER BY t.seconds)::int AS solved
FROM (SELECT step, max(seconds) AS seconds FROM steps GROUP BY step) t
CROSS JOIN (SELECT title FROM shown UNION SELECT title FROM curves) f
LEFT JOIN (SELECT step, title, count(*) FROM steps GROUP BY step, title) c USING (step, title)
ORDER BY 1, 2`;

export function ranking(rules: ArmRules): string {
  const mean = (logs: string): string =>
    `greatest(exp(avg(${logs})) - ${rules.shiftSeconds}, ${rules.minSeconds})`;
  return `${placedArms(rules, "'none'")},
by_instance AS (
  SELECT name, is_baseline, instance, avg(ln(charged + ${rules.shiftSeconds})) AS log_time
  FROM runs JOIN placed USING (solver, formulation) WHERE mode = 'solve' AND charged IS NOT NULL GROUP BY 1, 2, 3
),
ratios AS (
  SELECT own.name, ${mean('base.log_time')} / ${mean('own.log_time')} AS ratio
  FROM by_instance own JOIN by_instance base ON base.instance = own.instance AND base.is_baseline GROUP BY own.name
)
SELECT name, count(*) FILTER (WHERE solved)::int AS solved, count(*) FILTER (WHERE solved AND NOT checked)::int AS unchecked,
  count(*) FILTER (WHERE wrong)::int AS wrong, count(*) FILTER (WHERE verdict = 'disputed')::int AS disputed,
  count(*) FILTER (WHERE verdict <> 'pending' AND NOT after_drop)::int AS finished, mean AS "mean seconds", ratio AS "speed ratio", is_baseline AS baseline,
  dropped, count(*) FILTER (WHERE verdict = 'skipped')::int AS skipped
FROM runs JOIN placed USING (solver, formulation) LEFT JOIN ratios USING (name) WHERE mode = 'solve'
GROUP BY name, mean, ratio, is_baseline, dropped ORDER BY dropped, mean, solved DESC, name`;
}

/** Who was dropped by a race, when and on what evidence. */
export const drops = (rules: ArmRules): string => `${placedArms(rules, "'none'")}
SELECT own.name, (d ->> 'after')::int AS "after instance", (d ->> 'instances')::int AS instances, leader.name AS leader,
  (d ->> 'seconds')::float AS "mean seconds", (d ->> 'leaderSeconds')::float AS "leader's mean seconds",
  (d ->> 'pValue')::float AS p, (d ->> 'droppedAt')::timestamptz AS "when"
FROM jsonb_array_elements((SELECT drops FROM grafana_sweeps WHERE id::text = ${variable('sweep')})) d
JOIN placed own ON ${isArm('own', 'd')}
LEFT JOIN placed leader ON ${isArm('leader', "d -> 'leader'")}
ORDER BY 2 DESC, 5`;

/** The rule of `outcomeName` in analysis/outcomes.ts. */
const COUNTED_APART = "after_drop AND NOT wrong AND verdict NOT IN ('skipped', 'disputed')";

export const outcomes = (rules: ArmRules): string => `${TIMED_RUNS}
SELECT mode, solver_label AS solver, formulation, count(*) FILTER (WHERE verdict <> 'skipped')::int AS total,
${VERDICTS.map((verdict) => `  count(*) FILTER (WHERE outcome = '${verdict}')::int AS "${verdict}",`).join('\n')}
  count(*) FILTER (WHERE outcome = 'after-drop')::int AS "after drop",
  count(*) FILTER (WHERE mode = 'solve' AND solved AND NOT checked)::int AS unchecked,
  ${meanOf(rules)} AS "mean seconds"
FROM runs, LATERAL (SELECT CASE WHEN ${COUNTED_APART} THEN 'after-drop' ELSE verdict END AS outcome) counted
GROUP BY mode, runs.solver, solver_label, reformulation, epsilon, formulation
ORDER BY mode <> 'solve', mode, runs.solver, reformulation, epsilon DESC`;
