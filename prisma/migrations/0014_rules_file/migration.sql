-- The rules for verdicts move to ../../verdicts.sql, which is applied in the same transaction.
-- schema.prisma says what each table and column is for.

DROP VIEW grafana_runs, grafana_sweeps, grafana_progress, arm_verdicts, verdicts, instance_evidence;
DROP TRIGGER weigh_result ON results;
DROP TRIGGER write_once ON results;
DROP FUNCTION weigh_result(), refuse_change(), margin_at(float8), number_text(float8), metrics_of(integer, integer);

CREATE TABLE verdict_rules (sql text NOT NULL, revision integer PRIMARY KEY);

-- A row's `evidence` is a sentence, and this is something else.
ALTER TABLE results RENAME evidence TO point_kind;
