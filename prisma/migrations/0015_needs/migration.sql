-- What runs need of a worker chooses their task queue. schema.prisma describes the table.
-- A stored sweep gets its rows when it is next woken.

CREATE TABLE sweep_needs (
  sweep_id integer NOT NULL,
  solver_name text NOT NULL,
  reformulation_name text NOT NULL,
  dispatch_group text NOT NULL,
  queue text NOT NULL,
  needs jsonb NOT NULL,
  dispatched_at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (sweep_id, solver_name, reformulation_name),
  FOREIGN KEY (sweep_id, solver_name) REFERENCES sweep_solvers (sweep_id, name) ON DELETE CASCADE
);

ALTER TABLE workers ADD COLUMN unmet_needs jsonb NOT NULL DEFAULT '{}';

CREATE OR REPLACE VIEW live_workers AS SELECT * FROM workers WHERE alive_until > now();

ALTER VIEW pending_runs RENAME COLUMN lane TO reformulation_name;

CREATE OR REPLACE VIEW pending_runs AS
SELECT e.sweep_id, e.run_id, e.position, e.solver_name, v.pool, e.reformulation_name, v.licence
FROM sweep_runs e
JOIN sweep_solvers v ON v.sweep_id = e.sweep_id AND v.name = e.solver_name
WHERE NOT e.after_drop AND NOT EXISTS (SELECT FROM results x WHERE x.run_id = e.run_id);

ALTER TABLE sweep_solvers DROP COLUMN lane;
