/**
 * The first start of Postgres in a copy of a home. Files that were copied while the server wrote to them may be of
 * different moments, which Postgres would not notice. So the copy is examined in single-user mode, before anyone can read it.
 */
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { EnvironmentError } from '../../support/errors.js';
import { explainHomeFailure } from '../home-failure.js';
import { copyMarker } from './copied-home.js';
import { launch } from './launch.js';
import type { Launch, Start } from './server.js';

/** In this mode a statement ends at a semicolon and an empty line. */
const EXAMINE = `BEGIN;
SET LOCAL search_path = public;
CREATE EXTENSION amcheck;
CREATE EXTENSION pageinspect;
DO $$
DECLARE
  r record;
  -- Recovery has just ended with a checkpoint, at the end of the log that was copied.
  log_end pg_lsn := (SELECT redo_lsn FROM pg_control_checkpoint());
BEGIN
  -- This comes first, because reading a table may itself write to its pages.
  FOR r IN SELECT oid::regclass AS name FROM pg_class WHERE relpersistence = 'p' AND oid >= 16384 AND relkind IN ('r', 't', 'i') LOOP
    IF EXISTS (
      SELECT FROM generate_series(0, pg_relation_size(r.name) / 8192 - 1) AS block
      WHERE (page_header(get_raw_page(r.name::text, block))).lsn > log_end
    ) THEN
      RAISE '% is newer than the log', r.name;
    END IF;
  END LOOP;
  FOR r IN SELECT c.oid::regclass AS name, relkind FROM pg_class c JOIN pg_am a ON a.oid = relam
           WHERE relpersistence = 'p' AND c.oid >= 16384 AND (relkind = 'r' OR amname = 'btree') LOOP
    IF r.relkind = 'i' THEN
      PERFORM bt_index_check(r.name, heapallindexed => true);
    ELSIF EXISTS (SELECT FROM verify_heapam(r.name, on_error_stop => true, check_toast => true)) THEN
      RAISE '% is damaged', r.name;
    END IF;
  END LOOP;
  FOR r IN SELECT conrelid::regclass AS name, pg_get_constraintdef(oid) AS definition FROM pg_constraint WHERE contype = 'f' LOOP
    EXECUTE format('ALTER TABLE %s ADD %s', r.name, r.definition);
  END LOOP;
END $$;
ROLLBACK;

`;

/** The workers are the original's. Their leases would hold runs here that they will never report. */
const FORGET_WORKERS = `DO $$ BEGIN IF to_regclass('workers') IS NOT NULL THEN DELETE FROM workers; END IF; END $$;\n\n`;

/** `single` starts Postgres in single-user mode. It also gives the server this home's own password. */
export async function adoptCopiedData({ home, secrets, lock }: Start, single: Launch): Promise<void> {
  const marker = copyMarker(home);
  // A refusal is kept, because a later try would add to the log and so might hide the damage.
  let damage = readFileSync(marker, 'utf8');
  if (!damage) {
    const input = `${EXAMINE}${FORGET_WORKERS}ALTER ROLE CURRENT_USER PASSWORD '${secrets.postgresPassword}';\n\n`;
    const { failed, all, shortMessage } = await launch(single, { lock, input });
    if (!failed) return rmSync(marker);
    const failure = new Error(all || shortMessage);
    damage = /(?:FATAL|PANIC): +(.*)/.exec(failure.message)?.[1] ?? '';
    if (
      !damage ||
      /lock file|terminating connection/.test(damage) ||
      explainHomeFailure(home, failure) !== failure
    )
      throw failure;
    writeFileSync(marker, damage, { flush: true });
  }
  throw new EnvironmentError(
    `${home} is an incomplete copy of a home (${damage}). Stop the original with hullsweep down and copy it again, or move a sweep with export and import`,
  );
}
