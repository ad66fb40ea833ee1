-- Which sweeps have planned a run, which file holds a sweep's name, and what a worker gave a run.
-- schema.prisma says what each table and column is for.

CREATE TABLE kept_runs (
  sweep_id integer NOT NULL REFERENCES sweeps ON DELETE CASCADE,
  run_id integer NOT NULL REFERENCES runs ON DELETE CASCADE,
  PRIMARY KEY (sweep_id, run_id)
);
CREATE INDEX ON kept_runs (run_id);

ALTER TABLE sweeps ADD COLUMN origin jsonb, ADD COLUMN untracked_until timestamptz;

-- Only a sweep that was started more than once can have lost runs to an edit. One without solvers was never submitted here.
UPDATE sweeps s SET untracked_until = greatest(started_at, created_at)
WHERE started_at <> created_at AND EXISTS (SELECT FROM sweep_solvers WHERE sweep_id = s.id);

ALTER TABLE results ADD COLUMN memory_share double precision, ADD COLUMN passed_variables jsonb;
ALTER TABLE workers ADD COLUMN memory_share double precision;

CREATE INDEX results_failed ON results (run_id) WHERE status IN ('error', 'unsupported', 'memory');
