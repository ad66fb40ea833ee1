CREATE VIEW live_workers AS SELECT * FROM workers WHERE alive_until > now();

CREATE VIEW live_attempts AS
SELECT a.* FROM attempts a JOIN workers w ON w.id = a.worker_id WHERE w.alive_until > now();

-- Attempts that may not be taken over. No worker could renew its lease while Postgres was down,
-- so just after a restart all get the benefit of the doubt, but for those known to be dead.
CREATE VIEW held_attempts AS
SELECT a.* FROM attempts a JOIN workers w ON w.id = a.worker_id
WHERE w.alive_until > now()
  OR (w.alive_until > 'epoch' AND now() < pg_postmaster_start_time() + interval '10 seconds');

-- The runs that sweeps still lack a result for.
CREATE VIEW pending_runs AS
SELECT e.sweep_id, e.run_id, e.position, e.solver_name, v.pool, v.lane, v.licence
FROM sweep_runs e
JOIN sweep_solvers v ON v.sweep_id = e.sweep_id AND v.name = e.solver_name
WHERE NOT EXISTS (SELECT FROM results x WHERE x.run_id = e.run_id);

-- Gives a run to one attempt at a time, and a licence to no more attempts than it has seats.
-- `answer` is 'claimed', 'unwanted' (done, or not wanted of this pool by a running sweep), 'busy' or 'no-seat'.
CREATE FUNCTION claim_run(
  sweep integer, run integer, attempt uuid, worker uuid, worker_pool text,
  OUT answer text, OUT losses integer, OUT seated boolean
) LANGUAGE plpgsql AS $$
DECLARE
  run_licence text;
  seat_count integer;
BEGIN
  -- A claim that a crash forgets costs one repeated run, so it need not wait for the disk.
  SET LOCAL synchronous_commit = off;
  SELECT r.losses INTO losses FROM runs r WHERE r.id = run FOR NO KEY UPDATE;
  SELECT p.licence INTO run_licence
    FROM pending_runs p JOIN sweeps s ON s.id = p.sweep_id
    WHERE p.sweep_id = sweep AND p.run_id = run AND p.pool = worker_pool AND s.state = 'running'
    LIMIT 1;
  IF NOT FOUND THEN
    answer := 'unwanted';
    RETURN;
  END IF;
  IF EXISTS (SELECT FROM held_attempts a WHERE a.run_id = run) THEN
    answer := 'busy';
    RETURN;
  END IF;
  DELETE FROM attempts a WHERE a.run_id = run;
  IF FOUND THEN
    UPDATE runs r SET losses = r.losses + 1 WHERE r.id = run RETURNING r.losses INTO losses;
  END IF;

  -- The strictest count among the sweeps that still need the licence holds for all of them.
  SELECT min(v.seats) INTO seat_count
    FROM sweep_solvers v JOIN sweeps s ON s.id = v.sweep_id
    WHERE v.licence = run_licence AND v.seats IS NOT NULL AND s.state = 'running'
      AND (s.id = sweep OR EXISTS (SELECT FROM pending_runs p WHERE p.sweep_id = s.id AND p.solver_name = v.name));
  seated := seat_count IS NOT NULL;
  IF seated THEN
    PERFORM pg_advisory_xact_lock(hashtext('hullsweep seats'), hashtext(run_licence));
    IF (SELECT count(*) FROM held_attempts a WHERE a.licence = run_licence) >= seat_count THEN
      answer := 'no-seat';
      RETURN;
    END IF;
  END IF;
  INSERT INTO attempts (run_id, id, worker_id, licence) VALUES (run, attempt, worker, run_licence);
  answer := 'claimed';
END $$;

-- Writing a result ends its attempt. An attempt that has lost its run to another writes nothing.
CREATE FUNCTION end_attempt() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  -- The same lock as claim_run's, so that a claim sees either the attempt or its result.
  PERFORM FROM runs WHERE id = NEW.run_id FOR NO KEY UPDATE;
  DELETE FROM attempts WHERE run_id = NEW.run_id AND id = NEW.attempt_id;
  RETURN CASE WHEN FOUND THEN NEW END;
END $$;

CREATE TRIGGER end_attempt BEFORE INSERT ON results
FOR EACH ROW WHEN (NEW.attempt_id IS NOT NULL) EXECUTE FUNCTION end_attempt();

CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION 'a result is written once; measure the run again instead';
END $$;

CREATE TRIGGER write_once BEFORE UPDATE ON results FOR EACH ROW EXECUTE FUNCTION refuse_change();
