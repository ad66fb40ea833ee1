-- What a result offers towards its instance's reference. Only `solve` runs offer anything.
CREATE FUNCTION weigh_result() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
  run_mode text;
  direction integer;
BEGIN
  SELECT r.instance_id, r.mode, CASE i.sense WHEN 'maximize' THEN -1 ELSE 1 END
    INTO NEW.instance_id, run_mode, direction
    FROM runs r JOIN instances i ON i.id = r.instance_id
    WHERE r.id = NEW.run_id;
  NEW.evidence := CASE
    WHEN run_mode <> 'solve' THEN NULL
    WHEN NEW.violation IS NOT NULL THEN 0
    WHEN NEW.objective IS NOT NULL AND NEW.status IN ('optimal', 'timeout', 'memory', 'stopped') THEN 1
  END;
  NEW.minimized := direction * coalesce(NEW.checked_objective, NEW.objective);
  RETURN NEW;
END $$;

CREATE TRIGGER weigh_result BEFORE INSERT ON results FOR EACH ROW EXECUTE FUNCTION weigh_result();

-- One row for each run of each sweep; `status` is null and `verdict` is 'pending' until it has a result.
-- Verdicts are derived, never stored, because a later run of any sweep can overturn them.
CREATE VIEW verdicts AS
SELECT
  judged.*,
  verdict IN ('optimal', 'infeasible', 'unbounded') AS solved,
  verdict IN ('false-infeasible', 'invalid-solution', 'mismatch') AS wrong
FROM (
  SELECT
    e.sweep_id, s.name AS sweep, e.run_id, r.repetition, e.superseded,
    e.instance_name AS instance, r.instance_id, si.family, si.parameters, i.sense,
    r.reformulation, r.epsilon, e.solver_name AS solver, r.mode, r.seed, r.time_limit,
    x.status, x.reason, x.objective, x.bound, x.seconds, x.build_seconds, x.cpu_seconds,
    x.peak_memory_bytes, x.nodes, x.violation, x.check_note, x.trace, x.row_paths, x.flags, x.artifacts,
    x.host, x.cpu_model, x.solver_version, x.hullsweep_version, x.finished_at,
    ref.value AS reference,
    -- Null when the reference comes from the sweep's references file.
    CASE WHEN ref.from_run THEN best.run_id END AS reference_run_id,
    coalesce(d.direction * (x.bound - ref.value) > margin.value, false) AS bound_passes_reference,
    -- A claim that the references file rules out. Either of the two may be the wrong one.
    coalesce(
      (x.status = 'unbounded' AND r.mode = 'solve'
        AND (si.known_infeasible OR coalesce(si.known_optimum, si.known_bound) IS NOT NULL))
      OR (x.evidence IS NOT NULL AND coalesce(x.violation, 0) <= s.check_tolerance
        AND (si.known_infeasible
          OR d.direction * coalesce(si.known_optimum, si.known_bound) - x.minimized
            > greatest(1e-4 * abs(coalesce(si.known_optimum, si.known_bound)), 1e-5))),
      false
    ) AS contradicts_known,
    CASE
      WHEN x.status IS NULL THEN 'pending'
      WHEN x.status IN ('error', 'unsupported', 'memory') THEN x.status
      WHEN x.status = 'timeout' OR x.seconds >= r.time_limit THEN 'timeout'
      WHEN x.status = 'infeasible' AND ref.value IS NOT NULL THEN 'false-infeasible'
      WHEN x.status = 'optimal' AND x.violation > s.check_tolerance THEN 'invalid-solution'
      WHEN x.status = 'optimal' AND d.direction * (x.objective - ref.value) > margin.value THEN 'mismatch'
      ELSE x.status
    END AS verdict
  FROM sweep_runs e
  JOIN sweeps s ON s.id = e.sweep_id
  JOIN runs r ON r.id = e.run_id
  JOIN sweep_instances si ON si.sweep_id = e.sweep_id AND si.name = e.instance_name
  JOIN instances i ON i.id = si.instance_id
  LEFT JOIN results x ON x.run_id = e.run_id
  -- The best point that passes this sweep's check; bare claims count only where no run carries a point.
  LEFT JOIN LATERAL (
    SELECT b.run_id, b.minimized
    FROM results b
    WHERE b.instance_id = si.instance_id
      AND b.evidence = (SELECT min(evidence) FROM results WHERE instance_id = si.instance_id)
      AND b.minimized IS NOT NULL
      AND coalesce(b.violation, 0) <= s.check_tolerance
    ORDER BY b.minimized, b.run_id
    LIMIT 1
  ) best ON true
  CROSS JOIN LATERAL (SELECT CASE i.sense WHEN 'maximize' THEN -1 ELSE 1 END AS direction) d
  CROSS JOIN LATERAL (
    SELECT
      coalesce(si.known_optimum, d.direction * least(best.minimized, d.direction * si.known_best) + 0) AS value,
      si.known_optimum IS NULL AND coalesce(best.minimized < d.direction * si.known_best, true) AS from_run
  ) ref
  CROSS JOIN LATERAL (SELECT greatest(1e-4 * abs(ref.value), 1e-5) AS value) margin
) judged;

-- The current runs by arm: a reformulation, a value of ε and a solver. Where ε does not change an instance's
-- formulation, its one run stands in each of that reformulation's arms, so that all arms cover the same instances.
CREATE VIEW arm_verdicts AS
SELECT v.*, coalesce(v.epsilon, e.epsilon) AS arm_epsilon
FROM verdicts v
LEFT JOIN sweep_epsilons e ON e.sweep_id = v.sweep_id AND e.reformulation = v.reformulation AND v.epsilon IS NULL
WHERE NOT v.superseded;
