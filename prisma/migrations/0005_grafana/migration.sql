-- All that Grafana's role may read. These views leave out sweep files, commands, options, logs and artifact keys.

-- The current runs by arm. `formulation` is the label that the page gives it.
CREATE VIEW grafana_runs AS
SELECT
  sweep_id, run_id, instance, family, mode, seed, solver, reformulation, arm_epsilon AS epsilon,
  reformulation || coalesce(
    ' (ε = ' || regexp_replace(to_char(arm_epsilon, '9.99999999999999EEEE'), '^ *(\d\.\d*[1-9]|\d)\.?0*e([+-])0?(\d+)$', '\1e\2\3') || ')', ''
  ) AS formulation,
  status, verdict, solved, wrong, objective, bound, reference, violation, check_note, seconds, build_seconds, time_limit
FROM arm_verdicts;

CREATE VIEW grafana_sweeps AS SELECT id, name, state, started_at FROM sweeps;

-- One row a run, where `grafana_runs` has one for each arm that the run stands in.
CREATE VIEW grafana_progress AS SELECT sweep_id, run_id, status, wrong, finished_at FROM verdicts WHERE NOT superseded;

CREATE VIEW grafana_waiting AS SELECT sweep_id, pool FROM pending_runs;

CREATE VIEW grafana_workers AS
SELECT host, pool, slots, (SELECT count(*)::int FROM attempts a WHERE a.worker_id = w.id) AS busy, cpu_model, note, started_at
FROM live_workers w;

CREATE VIEW grafana_running AS
SELECT
  e.sweep_id, a.run_id, w.host, e.instance_name AS instance, r.reformulation, r.epsilon, e.solver_name AS solver,
  extract(epoch FROM now() - a.started_at)::float AS seconds, r.time_limit
FROM live_attempts a JOIN workers w ON w.id = a.worker_id JOIN runs r ON r.id = a.run_id JOIN sweep_runs e ON e.run_id = a.run_id;
