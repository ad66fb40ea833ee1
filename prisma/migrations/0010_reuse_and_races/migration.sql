-- Results that stand under another limit, and races. schema.prisma says what each table and column is for.

ALTER TABLE sweep_runs
  ADD COLUMN planned_identity text COLLATE "C",
  ADD COLUMN time_limit double precision,
  ADD COLUMN memory_limit double precision,
  ADD COLUMN after_drop boolean NOT NULL DEFAULT false;

CREATE TABLE races (
  sweep_id integer PRIMARY KEY REFERENCES sweeps ON DELETE CASCADE,
  risk double precision NOT NULL,
  within text CHECK (within IN ('solver', 'reformulation')),
  seed text NOT NULL,
  drops jsonb NOT NULL DEFAULT '[]',
  digest text NOT NULL DEFAULT '',
  revision integer NOT NULL DEFAULT 0
);

-- The runs that sweeps still lack a result for, but for those that a race skips.
CREATE OR REPLACE VIEW pending_runs AS
SELECT e.sweep_id, e.run_id, e.position, e.solver_name, v.pool, v.lane, v.licence
FROM sweep_runs e
JOIN sweep_solvers v ON v.sweep_id = e.sweep_id AND v.name = e.solver_name
WHERE NOT e.after_drop AND NOT EXISTS (SELECT FROM results x WHERE x.run_id = e.run_id);

-- The superseded runs that `retry` or `--fresh` replaced. The others are evidence that was kept from another sweep.
CREATE VIEW replaced_runs AS
SELECT o.sweep_id, o.run_id, o.instance_name, o.solver_name
FROM sweep_runs o JOIN runs old ON old.id = o.run_id
WHERE o.superseded AND EXISTS (
  SELECT FROM runs new JOIN sweep_runs e ON e.run_id = new.id
  WHERE new.identity = coalesce(o.planned_identity, old.identity)
    AND e.sweep_id = o.sweep_id AND e.solver_name = o.solver_name AND NOT e.superseded
);

-- The next two views keep the rules of 0007_verdicts. They gain `skipped`, the sweep's own limit, and their last three columns.

-- One row for each run of each sweep; `status` is null and `verdict` is 'pending' or 'skipped' until it has a result.
-- Verdicts are derived, never stored, because a later run of any sweep can overturn them.
CREATE OR REPLACE VIEW verdicts AS
SELECT
  ev.sweep_id, ev.sweep, e.run_id, r.repetition, e.superseded,
  ev.name AS instance, r.instance_id, ev.family, ev.parameters, ev.sense,
  coalesce(e.reformulation_name, r.reformulation) AS reformulation, r.epsilon, e.solver_name AS solver, r.mode, r.seed,
  coalesce(e.time_limit, r.time_limit) AS time_limit,
  x.status, x.reason, x.objective, x.bound, x.seconds, x.build_seconds, x.cpu_seconds,
  x.peak_memory_bytes, x.nodes, x.violation, x.check_note, x.trace, x.row_paths, x.flags, x.artifacts,
  x.host, x.cpu_model, x.solver_version, x.hullsweep_version, x.finished_at,
  ev.reference,
  -- Null when the reference comes from the references file or from a planted point.
  ev.reference_run AS reference_run_id,
  coalesce(ev.direction * x.bound > ev.best_value + margin_at(ev.best_value), false) AS bound_passes_reference,
  coalesce(
    (x.status = 'unbounded' AND r.mode = 'solve' AND (ev.known_infeasible OR ev.file_floor IS NOT NULL))
    OR (x.status = 'optimal' AND ev.known_unbounded)
    OR (x.evidence IS NOT NULL AND coalesce(x.point_violation, 0) <= ev.check_tolerance AND beats.file),
    false
  ) AS contradicts_known,
  judged.verdict,
  judged.verdict IN ('optimal', 'infeasible', 'unbounded') AS solved,
  judged.verdict IN ('false-infeasible', 'false-unbounded', 'invalid-solution', 'mismatch') AS wrong,
  x.violation IS NOT NULL AND x.status NOT IN ('infeasible', 'unbounded') AS checked,
  'Claimed ' || CASE x.status WHEN 'optimal' THEN concat_ws(' ', number_text(x.objective), 'optimal') ELSE x.status END || ', but '
  || CASE found.ground
    WHEN 'violation' THEN
      format('its point violates the model by %s%s', to_char(x.violation, '9.9EEEE')::float8, ': ' || x.check_note)
    WHEN 'other-objective' THEN format('the objective at its point is %s', number_text(x.checked_objective))
    WHEN 'solution' THEN CASE
      WHEN ev.proved_value IS NULL THEN
        'the references file lists the instance as ' || CASE WHEN ev.known_unbounded THEN 'unbounded' ELSE 'feasible' END
      ELSE CASE ev.proved_value
        WHEN ev.file_value THEN 'the references file has a solution of '
        WHEN ev.point_value THEN format('the checked point of run %s reaches ', ev.point_run)
        ELSE 'a point that is feasible by construction reaches '
      END || number_text(ev.direction * ev.proved_value)
    END
    WHEN 'listed-unbounded' THEN 'the references file lists the instance as unbounded'
    WHEN 'box' THEN 'the bounds of the variables keep the objective ' || concat_ws(' and ',
      'at or above ' || number_text(ev.objective_lower), 'at or below ' || number_text(ev.objective_upper))
    WHEN 'file' THEN words.file
    WHEN 'doubtful-file' THEN words.file || '; a checked point contradicts the file, so either may be wrong'
    WHEN 'claim' THEN words.claim
    WHEN 'rival-claim' THEN words.claim || ', and neither has a checked point'
    WHEN 'open-gap' THEN format('its own bound of %s leaves more than the allowed gap open', number_text(x.bound))
    WHEN 'crossed-bound' THEN format('its own bound of %s rules that value out', number_text(x.bound))
    WHEN 'near-point' THEN format(
      'run %s reaches %s with a point that passes the check and could not be made exactly feasible',
      ev.near_run, number_text(ev.direction * ev.near_value))
    WHEN 'floor' THEN format('run %s finds that nothing is better than %s, and %s', ev.floor_run, number_text(ev.direction * ev.floor_value),
      CASE WHEN x.violation IS NULL THEN 'this run has no checked point' ELSE 'the point of this run could not be made exactly feasible' END)
    WHEN 'unbounded-claim' THEN format('run %s claims unbounded', ev.unbounded_run)
    WHEN 'bounded-claim' THEN format('run %s reports a finite optimum or bound', ev.bounded_run)
    WHEN 'infeasible-claim' THEN format('run %s claims infeasible', ev.infeasible_run)
  END || '.' AS evidence,
  (
    SELECT own.options || coalesce((
      SELECT jsonb_object_agg(CASE WHEN own.options ? key THEN 'reformulation.' || key ELSE key END, value)
      FROM sweep_entries n, jsonb_each(n.options)
      WHERE (n.sweep_id, n.axis, n.name) = (e.sweep_id, 'reformulation', coalesce(e.reformulation_name, r.reformulation))
    ), '{}')
    FROM (
      SELECT coalesce((SELECT options FROM sweep_entries n WHERE (n.sweep_id, n.axis, n.name) = (e.sweep_id, 'solver', e.solver_name)), '{}') AS options
      OFFSET 0
    ) own
  ) AS options,
  metrics_of(e.sweep_id, e.run_id) AS metrics,
  r.time_limit AS measured_time_limit, r.memory_limit AS measured_memory_limit, e.after_drop
FROM instance_evidence ev
JOIN sweep_runs e ON e.sweep_id = ev.sweep_id AND e.instance_name = ev.name
JOIN runs r ON r.id = e.run_id
LEFT JOIN results x ON x.run_id = e.run_id
CROSS JOIN LATERAL (
  SELECT
    ev.known_infeasible OR x.minimized < ev.file_floor - margin_at(ev.file_floor) AS file,
    x.minimized < ev.box_best - ev.box_slack - margin_at(ev.box_best)
      OR x.minimized > ev.box_worst + ev.box_slack + margin_at(ev.box_worst) AS box
) beats
-- The first ground on which the run's claim falls: proof comes before doubt. Null when the claim stands.
CROSS JOIN LATERAL (
  SELECT CASE
    WHEN x.seconds >= r.time_limit THEN NULL
    WHEN x.status = 'optimal' THEN CASE
      WHEN x.violation > ev.check_tolerance THEN
        CASE WHEN x.point_violation <= ev.check_tolerance THEN 'other-objective' ELSE 'violation' END
      WHEN x.self_conflict = 'other-objective' THEN x.self_conflict
      WHEN x.optimum_floor > ev.proved_value + margin_at(ev.proved_value) THEN 'solution'
      WHEN ev.known_unbounded THEN 'listed-unbounded'
      WHEN x.violation IS NULL AND r.mode <> 'relax' AND beats.box THEN 'box'
      WHEN beats.file AND r.mode <> 'relax' THEN
        CASE WHEN x.violation IS NULL AND NOT ev.file_is_refuted THEN 'file' ELSE 'doubtful-file' END
      WHEN x.violation IS NULL AND x.optimum_floor > ev.claim_value + margin_at(ev.claim_value) AND (r.mode = 'solve' OR NOT ev.has_point) THEN
        CASE WHEN ev.has_point THEN 'rival-claim' ELSE 'claim' END
      WHEN x.self_conflict IS NOT NULL THEN x.self_conflict
      WHEN x.optimum_floor > ev.near_value + margin_at(ev.near_value) THEN 'near-point'
      WHEN x.evidence > 0 AND greatest(x.minimized, ev.box_best) < ev.floor_value - margin_at(ev.floor_value) THEN 'floor'
    END
    WHEN x.status = 'infeasible' THEN CASE
      WHEN ev.is_feasible THEN 'solution'
      WHEN ev.near_value IS NOT NULL THEN 'near-point'
      WHEN ev.claim_value IS NOT NULL THEN 'claim'
      WHEN ev.unbounded_run IS NOT NULL THEN 'unbounded-claim'
    END
    WHEN x.status = 'unbounded' THEN CASE
      WHEN ev.box_best IS NOT NULL THEN 'box'
      WHEN r.mode = 'relax' OR ev.known_unbounded THEN NULL
      WHEN ev.known_infeasible OR ev.file_floor IS NOT NULL THEN CASE WHEN ev.file_is_refuted THEN 'doubtful-file' ELSE 'file' END
      WHEN ev.bounded_run IS NOT NULL THEN 'bounded-claim'
      WHEN ev.infeasible_run IS NOT NULL THEN 'infeasible-claim'
    END
  END AS ground
) found
CROSS JOIN LATERAL (SELECT CASE x.status WHEN 'optimal' THEN 'mismatch' ELSE 'false-' || x.status END AS verdict) refuted
CROSS JOIN LATERAL (
  SELECT CASE
    WHEN x.status IS NULL THEN CASE WHEN e.after_drop THEN 'skipped' ELSE 'pending' END
    WHEN x.status IN ('error', 'unsupported', 'memory') THEN x.status
    WHEN x.seconds >= r.time_limit THEN 'timeout'
    -- This form of CASE works the ground out only once.
    ELSE CASE coalesce(found.ground, 'none')
      WHEN 'none' THEN x.status
      WHEN 'violation' THEN 'invalid-solution'
      WHEN 'other-objective' THEN 'invalid-solution'
      WHEN 'solution' THEN refuted.verdict
      WHEN 'listed-unbounded' THEN refuted.verdict
      WHEN 'box' THEN refuted.verdict
      WHEN 'file' THEN refuted.verdict
      WHEN 'claim' THEN refuted.verdict
      ELSE 'disputed'
    END
  END AS verdict
) judged
CROSS JOIN LATERAL (
  SELECT
    CASE WHEN ev.known_infeasible THEN 'the references file lists the instance as infeasible'
      ELSE 'the references file says that nothing is better than ' || number_text(ev.direction * ev.file_floor) END AS file,
    format('run %s reports a value of %s', ev.claim_run, number_text(ev.direction * ev.claim_value)) AS claim
) words;

-- The current runs by arm: a reformulation, a value of ε and a solver. Where ε does not change an instance's
-- formulation, its one run stands in each of that reformulation's arms, so that all arms cover the same instances.
-- The view is replaced, not dropped, so that Grafana's role keeps its rights; new columns must then come last.
CREATE OR REPLACE VIEW arm_verdicts AS
SELECT
  v.sweep_id, sweep, run_id, repetition, superseded, instance, instance_id, family, parameters, sense,
  v.reformulation, v.epsilon, solver, mode, seed, time_limit, status, reason, objective, bound, seconds, build_seconds, cpu_seconds,
  peak_memory_bytes, nodes, violation, check_note, trace, row_paths, flags, artifacts,
  host, cpu_model, solver_version, hullsweep_version, finished_at,
  reference, reference_run_id, bound_passes_reference, contradicts_known, verdict, solved, wrong,
  coalesce(v.epsilon, e.epsilon) AS arm_epsilon, checked, evidence, options, metrics,
  measured_time_limit, measured_memory_limit, after_drop
FROM verdicts v
LEFT JOIN sweep_epsilons e ON e.sweep_id = v.sweep_id AND e.reformulation = v.reformulation AND v.epsilon IS NULL
WHERE NOT v.superseded;

CREATE OR REPLACE VIEW grafana_sweeps AS
SELECT id, name, state, started_at, (
  SELECT jsonb_build_object('total', count(*), 'wrong', count(*) FILTER (WHERE wrong))
  FROM verdicts v
  WHERE v.sweep_id = s.id AND v.superseded AND v.status IS NOT NULL
    AND (v.run_id, v.solver) IN (SELECT run_id, solver_name FROM replaced_runs WHERE sweep_id = s.id)
) AS replaced
FROM sweeps s;
