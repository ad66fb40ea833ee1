-- Options, labels, metrics and users' reformulations. schema.prisma says what each table and column is for.

CREATE TABLE sweep_entries (
  sweep_id integer NOT NULL REFERENCES sweeps ON DELETE CASCADE,
  axis text NOT NULL CHECK (axis IN ('solver', 'reformulation')),
  name text NOT NULL,
  label text,
  position integer NOT NULL,
  options jsonb NOT NULL DEFAULT '{}',
  PRIMARY KEY (sweep_id, axis, name)
);

INSERT INTO sweep_entries (sweep_id, axis, name, position, options)
SELECT e.sweep_id, 'solver', e.name, row_number() OVER (PARTITION BY e.sweep_id ORDER BY e.ctid) - 1,
  coalesce(v.spec -> 'options', '{}')
FROM sweep_solvers e JOIN solvers v ON v.id = e.solver_id;

ALTER TABLE sweep_runs ADD COLUMN reformulation_name text;

ALTER TABLE results ADD COLUMN metrics jsonb NOT NULL DEFAULT '{}';

CREATE TABLE sweep_metrics (
  sweep_id integer NOT NULL REFERENCES sweeps ON DELETE CASCADE,
  name text NOT NULL,
  pattern text NOT NULL,
  PRIMARY KEY (sweep_id, name)
);

CREATE TABLE log_metrics (
  run_id integer NOT NULL REFERENCES runs ON DELETE CASCADE,
  pattern text NOT NULL,
  value double precision,
  PRIMARY KEY (run_id, pattern)
);

-- A run's metrics in a sweep: those stored with its result, and those that the sweep's patterns found in its log.
CREATE FUNCTION metrics_of(sweep integer, run integer) RETURNS jsonb LANGUAGE sql STABLE AS $$
  SELECT coalesce((SELECT metrics FROM results WHERE run_id = run), '{}') || coalesce((
    SELECT jsonb_object_agg(m.name, found.value)
    FROM sweep_metrics m JOIN log_metrics found ON found.pattern = m.pattern AND found.run_id = run
    WHERE m.sweep_id = sweep AND found.value IS NOT NULL
  ), '{}')
$$;

CREATE TABLE reformulations (
  id text PRIMARY KEY,
  spec jsonb NOT NULL,
  folder text NOT NULL
);

CREATE TABLE code_files (
  id text PRIMARY KEY,
  artifact jsonb NOT NULL
);

CREATE TABLE builds (
  id text PRIMARY KEY,
  instance_id text NOT NULL REFERENCES instances ON DELETE CASCADE,
  artifact jsonb NOT NULL
);

CREATE INDEX ON builds (instance_id);

ALTER TABLE instances ADD COLUMN column_names jsonb;

ALTER TABLE results ADD COLUMN program_hash text;

-- For earlier results, the best that is known is the program as it was last submitted.
ALTER TABLE results DISABLE TRIGGER write_once;
UPDATE results x SET program_hash = v.program_hash
FROM runs r JOIN solvers v ON v.id = r.solver_id
WHERE r.id = x.run_id AND v.program_hash IS NOT NULL;
ALTER TABLE results ENABLE TRIGGER write_once;
