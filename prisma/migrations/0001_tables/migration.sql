-- schema.prisma says what each table and column is for.

CREATE TABLE sweeps (
  id serial PRIMARY KEY,
  name text NOT NULL UNIQUE,
  state text NOT NULL CHECK (state IN ('running', 'paused', 'cancelled', 'imported')),
  source text,
  check_tolerance double precision NOT NULL,
  created_at timestamptz NOT NULL DEFAULT now(),
  started_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE instances (
  id text PRIMARY KEY,
  sense text NOT NULL CHECK (sense IN ('minimize', 'maximize')),
  artifact jsonb
);

CREATE TABLE recipes (
  id text PRIMARY KEY,
  instance_id text NOT NULL REFERENCES instances ON DELETE CASCADE
);
CREATE INDEX ON recipes (instance_id);

CREATE TABLE solvers (
  id text PRIMARY KEY,
  spec jsonb NOT NULL,
  version text,
  command_folder text,
  program_hash text
);

CREATE TABLE runs (
  id serial PRIMARY KEY,
  identity text COLLATE "C" NOT NULL,
  repetition integer NOT NULL DEFAULT 0,
  instance_id text NOT NULL REFERENCES instances,
  reformulation text NOT NULL,
  reformulation_version integer NOT NULL,
  epsilon double precision,
  solver_id text REFERENCES solvers,
  mode text NOT NULL CHECK (mode IN ('solve', 'relax', 'root')),
  seed integer NOT NULL,
  time_limit double precision NOT NULL,
  memory_limit double precision,
  tolerances jsonb,
  losses integer NOT NULL DEFAULT 0,
  UNIQUE (identity, repetition)
);
CREATE INDEX ON runs (instance_id);

CREATE TABLE sweep_instances (
  sweep_id integer NOT NULL REFERENCES sweeps ON DELETE CASCADE,
  name text NOT NULL,
  instance_id text NOT NULL REFERENCES instances,
  family text,
  parameters jsonb NOT NULL DEFAULT '{}',
  known_optimum double precision,
  known_best double precision,
  known_bound double precision,
  known_infeasible boolean NOT NULL DEFAULT false,
  PRIMARY KEY (sweep_id, name)
);
CREATE INDEX ON sweep_instances (instance_id);

CREATE TABLE sweep_solvers (
  sweep_id integer NOT NULL REFERENCES sweeps ON DELETE CASCADE,
  name text NOT NULL,
  solver_id text NOT NULL REFERENCES solvers,
  pool text NOT NULL,
  licence text NOT NULL,
  seats integer,
  lane text NOT NULL,
  PRIMARY KEY (sweep_id, name)
);

CREATE TABLE sweep_epsilons (
  sweep_id integer NOT NULL REFERENCES sweeps ON DELETE CASCADE,
  reformulation text NOT NULL,
  epsilon double precision NOT NULL,
  PRIMARY KEY (sweep_id, reformulation, epsilon)
);

CREATE TABLE sweep_runs (
  sweep_id integer NOT NULL REFERENCES sweeps ON DELETE CASCADE,
  run_id integer NOT NULL REFERENCES runs,
  instance_name text NOT NULL,
  solver_name text NOT NULL,
  position double precision NOT NULL DEFAULT 0,
  superseded boolean NOT NULL DEFAULT false,
  PRIMARY KEY (sweep_id, run_id, instance_name, solver_name)
);
CREATE INDEX ON sweep_runs (sweep_id, position);
CREATE INDEX ON sweep_runs (run_id);

CREATE TABLE workers (
  id uuid PRIMARY KEY,
  host text NOT NULL,
  process jsonb NOT NULL,
  pool text NOT NULL,
  slots integer NOT NULL,
  cpu_model text NOT NULL,
  hullsweep_version text NOT NULL,
  solver_versions jsonb NOT NULL DEFAULT '{}',
  note text,
  started_at timestamptz NOT NULL DEFAULT now(),
  alive_until timestamptz NOT NULL
);

CREATE TABLE attempts (
  run_id integer PRIMARY KEY REFERENCES runs ON DELETE CASCADE,
  id uuid NOT NULL,
  worker_id uuid NOT NULL REFERENCES workers ON DELETE CASCADE,
  licence text NOT NULL,
  started_at timestamptz NOT NULL DEFAULT now(),
  watched_until timestamptz,
  log_tail text
);
CREATE INDEX ON attempts (worker_id);

CREATE TABLE results (
  run_id integer PRIMARY KEY REFERENCES runs ON DELETE CASCADE,
  attempt_id uuid,
  status text NOT NULL CHECK (
    status IN ('optimal', 'infeasible', 'unbounded', 'timeout', 'memory', 'unsupported', 'error', 'stopped')
  ),
  reason text,
  objective double precision,
  bound double precision,
  seconds double precision,
  build_seconds double precision,
  cpu_seconds double precision,
  peak_memory_bytes double precision,
  nodes double precision,
  violation double precision,
  check_note text,
  checked_objective double precision,
  trace jsonb NOT NULL DEFAULT '[]',
  row_paths jsonb NOT NULL DEFAULT '{}',
  flags text[] NOT NULL DEFAULT '{}',
  artifacts jsonb NOT NULL DEFAULT '[]',
  host text,
  cpu_model text,
  solver_version text,
  hullsweep_version text,
  finished_at timestamptz NOT NULL DEFAULT now(),
  instance_id text,
  evidence integer,
  minimized double precision
);
CREATE INDEX ON results (instance_id, evidence, minimized, run_id);
CREATE INDEX ON results (finished_at);

CREATE TABLE installation (id text PRIMARY KEY);
INSERT INTO installation VALUES (left(gen_random_uuid()::text, 8));
