-- Grafana's views are replaced and only gain columns, so that an existing role keeps its right to read them.

-- The current runs by arm. `formulation` and `solver_label` are what the page calls them.
CREATE OR REPLACE VIEW grafana_runs AS
SELECT
  v.sweep_id, run_id, instance, family, mode, seed, solver, reformulation, arm_epsilon AS epsilon,
  coalesce(f.label, reformulation) || coalesce(
    ' (ε = ' || regexp_replace(to_char(arm_epsilon, '9.99999999999999EEEE'), '^ *(\d\.\d*[1-9]|\d)\.?0*e([+-])0?(\d+)$', '\1e\2\3') || ')', ''
  ) AS formulation,
  status, verdict, solved, wrong, objective, bound, reference, violation, check_note, seconds, build_seconds, time_limit,
  checked, evidence, coalesce(s.label, solver) AS solver_label, s.position AS solver_position, f.position AS reformulation_position
FROM arm_verdicts v
LEFT JOIN sweep_entries s ON (s.sweep_id, s.axis, s.name) = (v.sweep_id, 'solver', v.solver)
LEFT JOIN sweep_entries f ON (f.sweep_id, f.axis, f.name) = (v.sweep_id, 'reformulation', v.reformulation);

-- `replaced` counts the measurements that `retry` or `--fresh` replaced, and the wrong ones among them.
CREATE OR REPLACE VIEW grafana_sweeps AS
SELECT id, name, state, started_at, (
  SELECT jsonb_build_object('total', count(*), 'wrong', count(*) FILTER (WHERE wrong))
  FROM verdicts v
  WHERE v.sweep_id = s.id AND v.superseded AND v.status IS NOT NULL AND EXISTS (
    SELECT FROM runs old JOIN runs new USING (identity) JOIN sweep_runs e ON e.run_id = new.id
    WHERE old.id = v.run_id AND e.sweep_id = s.id AND e.solver_name = v.solver AND NOT e.superseded
  )
) AS replaced
FROM sweeps s;

CREATE OR REPLACE VIEW grafana_progress AS
SELECT sweep_id, run_id, status, wrong, finished_at, verdict FROM verdicts WHERE NOT superseded;

CREATE OR REPLACE VIEW grafana_running AS
SELECT
  e.sweep_id, a.run_id, w.host, e.instance_name AS instance, coalesce(e.reformulation_name, r.reformulation) AS reformulation,
  r.epsilon, e.solver_name AS solver, extract(epoch FROM now() - a.started_at)::float AS seconds, r.time_limit
FROM live_attempts a JOIN workers w ON w.id = a.worker_id JOIN runs r ON r.id = a.run_id JOIN sweep_runs e ON e.run_id = a.run_id;

-- A copy of what the verdict view said of a large sweep, so that a new process judges only what has changed since.
-- It is checked against the sweep and its results before each use, and can be deleted at any time.
CREATE TABLE stored_readings (
  sweep_id integer PRIMARY KEY REFERENCES sweeps ON DELETE CASCADE,
  version text NOT NULL,
  header text NOT NULL,
  numbers bytea NOT NULL
);
-- Measured times hardly compress.
ALTER TABLE stored_readings ALTER numbers SET STORAGE EXTERNAL;
