-- Some stored runs have an identity that was hashed with their own `tolerances.check`. Today every identity holds
-- 0.00001 in its place. This gives those runs today's identity, as further repetitions where that is taken.

SET LOCAL extra_float_digits = 1;

-- A number as JavaScript's JSON.stringify writes it.
CREATE FUNCTION json_number(x float) RETURNS text LANGUAGE sql AS $$
  SELECT CASE
    WHEN x IS NULL THEN 'null'
    WHEN x = 0 OR (abs(x) >= 1e-6 AND abs(x) < 1e21) THEN x::text::numeric::text
    ELSE replace(x::text, 'e-0', 'e-')
  END
$$;

CREATE FUNCTION identity_with(r runs, hashed_check float) RETURNS text LANGUAGE sql AS $$
  SELECT encode(sha256(convert_to('[' || concat_ws(',',
    to_json(r.instance_id), to_json(r.reformulation), r.reformulation_version, json_number(r.epsilon),
    to_json(r.solver_id), to_json(r.mode), r.seed, json_number(r.time_limit), json_number(r.memory_limit),
    json_number((r.tolerances ->> 'relativeGap')::float), json_number((r.tolerances ->> 'absoluteGap')::float),
    json_number((r.tolerances ->> 'feasibility')::float), json_number((r.tolerances ->> 'optimality')::float),
    json_number((r.tolerances ->> 'integrality')::float), json_number(hashed_check)
  ) || ']', 'UTF8')), 'hex')
$$;

WITH other_check AS MATERIALIZED (
  SELECT r AS run, (tolerances ->> 'check')::float AS own_check FROM runs r
  WHERE solver_id IS NOT NULL AND (tolerances ->> 'check')::float <> 1e-5
), former AS (
  SELECT (run).id, (run).repetition, identity_with(run, 1e-5) AS identity FROM other_check
  WHERE (run).identity = identity_with(run, own_check)
)
UPDATE runs r SET identity = renamed.identity, repetition = renamed.repetition
FROM (
  SELECT id, identity,
    row_number() OVER (PARTITION BY identity ORDER BY repetition, id)
      + coalesce((SELECT max(repetition) FROM runs WHERE runs.identity = former.identity), -1) AS repetition
  FROM former
) renamed
WHERE r.id = renamed.id;

DROP FUNCTION identity_with, json_number;
