-- Grafana's views gain what a race decided. They are replaced and only gain columns, so that its role keeps its rights.

CREATE OR REPLACE VIEW grafana_runs AS
SELECT
  v.sweep_id, run_id, instance, family, mode, seed, solver, reformulation, arm_epsilon AS epsilon,
  coalesce(f.label, reformulation) || coalesce(
    ' (ε = ' || regexp_replace(to_char(arm_epsilon, '9.99999999999999EEEE'), '^ *(\d\.\d*[1-9]|\d)\.?0*e([+-])0?(\d+)$', '\1e\2\3') || ')', ''
  ) AS formulation,
  status, verdict, solved, wrong, objective, bound, reference, violation, check_note, seconds, build_seconds, time_limit,
  checked, evidence, coalesce(s.label, solver) AS solver_label, s.position AS solver_position, f.position AS reformulation_position,
  after_drop
FROM arm_verdicts v
LEFT JOIN sweep_entries s ON (s.sweep_id, s.axis, s.name) = (v.sweep_id, 'solver', v.solver)
LEFT JOIN sweep_entries f ON (f.sweep_id, f.axis, f.name) = (v.sweep_id, 'reformulation', v.reformulation);

-- `drops` is null for a sweep without a race.
CREATE OR REPLACE VIEW grafana_sweeps AS
SELECT id, name, state, started_at, (
  SELECT jsonb_build_object('total', count(*), 'wrong', count(*) FILTER (WHERE wrong))
  FROM verdicts v
  WHERE v.sweep_id = s.id AND v.superseded AND v.status IS NOT NULL
    AND (v.run_id, v.solver) IN (SELECT run_id, solver_name FROM replaced_runs WHERE sweep_id = s.id)
) AS replaced, (SELECT drops FROM races WHERE sweep_id = s.id) AS drops
FROM sweeps s;
