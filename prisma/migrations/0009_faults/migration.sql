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

-- The faults that leave their runs with no machine to go to. One host's fault does so only when every other live
-- host of the pool has it too.
CREATE VIEW blocking_faults AS
SELECT f.sweep_id, f.pool, f.scope, f.subject, f.host, f.cause, f.mend,
  f.waits AND coalesce(others.all_wait, true) AS waits,
  f.repeats AND coalesce(others.all_repeat, true) AS repeats
FROM current_faults f
CROSS JOIN LATERAL (
  SELECT bool_and(coalesce(own.waits, false)) AS all_wait, bool_and(coalesce(own.repeats, false)) AS all_repeat
  FROM live_workers w
  CROSS JOIN LATERAL (
    SELECT bool_or(g.waits) AS waits, bool_or(g.repeats) AS repeats
    FROM current_faults g
    WHERE g.sweep_id = f.sweep_id AND g.pool = f.pool AND g.host = w.host
      AND (g.scope = 'host' OR (g.scope, g.subject) = (f.scope, f.subject))
  ) own
  WHERE f.host <> '' AND w.pool = f.pool AND w.slots > 0
) others;

-- The runs that are not dispatched until a fault's pause is over.
CREATE VIEW delayed_runs AS
SELECT k.sweep_id, k.run_id
FROM blocking_faults f JOIN fault_subjects k USING (sweep_id, pool, scope, subject)
WHERE f.waits;

-- The runs of a fault that repeats. While one of its runs is under way, the fault may be over, and none is listed.
CREATE VIEW set_aside_runs AS
SELECT k.sweep_id, k.run_id, f.host, f.cause, f.mend
FROM blocking_faults f JOIN fault_subjects k USING (sweep_id, pool, scope, subject)
WHERE f.repeats AND NOT EXISTS (
  SELECT FROM live_attempts a JOIN fault_subjects busy USING (run_id)
  WHERE (busy.sweep_id, busy.pool, busy.scope, busy.subject) = (f.sweep_id, f.pool, f.scope, f.subject)
);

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
