-- Failures of machines and services, which hold runs back and never become results. schema.prisma describes the table.

CREATE TABLE faults (
  sweep_id integer NOT NULL REFERENCES sweeps ON DELETE CASCADE,
  pool text NOT NULL,
  scope text NOT NULL CHECK (scope IN ('run', 'model', 'solver', 'host')),
  subject text NOT NULL,
  host text NOT NULL,
  cause text NOT NULL,
  mend text NOT NULL,
  failures integer NOT NULL,
  first_at timestamptz NOT NULL DEFAULT now(),
  retry_at timestamptz NOT NULL,
  PRIMARY KEY (sweep_id, scope, subject, pool, host)
);

-- For each pending run, the four keys under which a fault can apply to it.
CREATE VIEW fault_subjects AS
SELECT p.sweep_id, p.run_id, p.pool, k.scope, k.subject
FROM pending_runs p
JOIN runs r ON r.id = p.run_id
CROSS JOIN LATERAL (
  VALUES ('run', p.run_id::text), ('model', r.instance_id), ('solver', p.licence), ('host', '')
) k (scope, subject);

-- Starting a sweep again gives its runs a fresh try, so only faults since then count.
CREATE VIEW current_faults AS
SELECT f.*, f.retry_at > now() AS waits, f.failures >= 5 OR f.retry_at = 'infinity' AS repeats
FROM faults f JOIN sweeps s ON s.id = f.sweep_id
WHERE f.first_at >= s.started_at;

-- Whether a fault leaves its runs with no machine to go to. One host's fault does so only when every other live host
-- of the pool has it too; the first of those hosts then stands for all.
CREATE VIEW blocking_faults AS
SELECT f.sweep_id, f.pool, f.scope, f.subject, f.host, f.cause, f.mend,
  coalesce(hosts.all_wait, f.waits) AS waits, coalesce(hosts.all_repeat, f.repeats) AS repeats
FROM (
  SELECT DISTINCT ON (sweep_id, scope, subject, pool) * FROM current_faults
  ORDER BY sweep_id, scope, subject, pool, repeats DESC, host
) f
CROSS JOIN LATERAL (
  SELECT bool_and(coalesce(own.waits, false)) AS all_wait, bool_and(coalesce(own.repeats, false)) AS all_repeat,
    bool_or(own.has_this) AS any_has_this
  FROM live_workers w
  CROSS JOIN LATERAL (
    SELECT bool_or(g.waits) AS waits, bool_or(g.repeats) AS repeats, bool_or(g.scope = f.scope) AS has_this
    FROM current_faults g
    WHERE g.sweep_id = f.sweep_id AND g.pool = f.pool AND g.host = w.host
      AND g.scope IN ('host', f.scope) AND g.subject IN ('', f.subject)
  ) own
  WHERE f.host <> '' AND w.pool = f.pool AND w.slots > 0
) hosts
WHERE hosts.any_has_this OR hosts.all_wait IS NULL;

-- The inverse of fault_subjects. Each branch has an index to use, which a join of the two views would not.
CREATE FUNCTION runs_of_fault(sweep integer, fault_pool text, scope text, subject text) RETURNS SETOF integer
LANGUAGE plpgsql STABLE ROWS 10 AS $$
BEGIN
  IF scope = 'run' THEN
    RETURN QUERY SELECT run_id FROM pending_runs WHERE sweep_id = sweep AND pool = fault_pool AND run_id = subject::integer;
  ELSIF scope = 'model' THEN
    RETURN QUERY SELECT run_id FROM pending_runs JOIN runs r ON r.id = run_id
      WHERE sweep_id = sweep AND pool = fault_pool AND r.instance_id = subject;
  ELSE
    RETURN QUERY SELECT run_id FROM pending_runs
      WHERE sweep_id = sweep AND pool = fault_pool AND (scope = 'host' OR licence = subject);
  END IF;
END $$;

-- The runs of a fault that repeats. While one of its runs is under way, the fault may be over, and none is listed.
CREATE VIEW set_aside_runs AS
SELECT f.sweep_id, run_id, f.host, f.cause, f.mend
FROM blocking_faults f CROSS JOIN LATERAL runs_of_fault(f.sweep_id, f.pool, f.scope, f.subject) run_id
WHERE f.repeats AND (f.sweep_id, f.pool, f.scope, f.subject) NOT IN (
  SELECT k.sweep_id, k.pool, k.scope, k.subject FROM live_attempts JOIN fault_subjects k USING (run_id)
);

-- Storing a model again ends its faults in every sweep, those recorded while the submission was under way included.
CREATE FUNCTION clear_model_faults() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  DELETE FROM faults WHERE scope = 'model' AND subject = NEW.id;
  RETURN NULL;
END $$;

CREATE TRIGGER clear_model_faults AFTER UPDATE OF artifact, column_names ON instances
FOR EACH ROW EXECUTE FUNCTION clear_model_faults();

-- claim_run, unless a fault keeps this worker from the run. `answer` is then 'delayed', or 'delayed-here' when only
-- this worker's host has the fault. `after_fault` says that a success will have faults to clear.
CREATE FUNCTION acquire_run(
  sweep integer, run integer, attempt uuid, worker uuid, worker_pool text,
  OUT answer text, OUT losses integer, OUT seated boolean, OUT after_fault boolean, OUT log_patterns text[]
) LANGUAGE plpgsql AS $$
BEGIN
  after_fault := EXISTS (SELECT FROM faults WHERE sweep_id = sweep);
  IF after_fault THEN
    SELECT CASE WHEN f.host = '' THEN 'delayed' ELSE 'delayed-here' END INTO answer
      FROM fault_subjects k JOIN current_faults f USING (sweep_id, pool, scope, subject)
      WHERE k.sweep_id = sweep AND k.run_id = run AND f.waits
        AND f.host IN ('', (SELECT host FROM workers WHERE id = worker))
      ORDER BY f.host LIMIT 1;
    IF FOUND THEN
      RETURN;
    END IF;
  END IF;
  SELECT c.answer, c.losses, c.seated INTO answer, losses, seated
    FROM claim_run(sweep, run, attempt, worker, worker_pool) c;
  log_patterns := ARRAY(
    SELECT DISTINCT m.pattern FROM sweep_runs e JOIN sweep_metrics m USING (sweep_id) WHERE e.run_id = run
  );
END $$;
