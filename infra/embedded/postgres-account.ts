/** Postgres refuses to run as root, so root starts it as another account. */
import { statSync } from 'node:fs';
import { EnvironmentError } from '../../support/errors.js';
import { succeeds } from './launch.js';

const NOBODY = 65534;

/** A user namespace only renames root, so the files stay root's. */
const RENAMED_ROOT = ['unshare', '-U', `--map-user=${NOBODY}`, `--map-group=${NOBODY}`];

/** With these, `nobody` reaches a cache and a home below folders that only root may enter. */
const KEEP_FILE_ACCESS = [
  '--securebits=+no_setuid_fixup',
  '--inh-caps=-all,+dac_override',
  '--ambient-caps=+dac_override',
];

export interface Account {
  /** The command that runs the words after it as this account. */
  readonly runAs: readonly string[];
  /** The id that must be given the data, which is root's or does not exist yet. */
  readonly newOwner?: number;
}

export function postgresAccount(data: string, program: string): Account {
  if (process.getuid?.() !== 0) return { runAs: [] };
  const owner = statSync(data, { throwIfNoEntry: false });
  if (!owner?.uid && succeeds([...RENAMED_ROOT, 'true'])) return { runAs: RENAMED_ROOT };
  const { uid, gid } = owner?.uid ? owner : { uid: NOBODY, gid: NOBODY };
  const runAs = ['setpriv', `--reuid=${uid}`, `--regid=${gid}`, '--clear-groups'];
  if (uid === NOBODY) runAs.push(...KEEP_FILE_ACCESS);
  if (succeeds([...runAs, program, '--version'])) return { runAs, newOwner: owner?.uid ? undefined : uid };
  throw new EnvironmentError(
    `Postgres refuses to run as root, and setpriv cannot start ${program} as the user ${uid}; run hullsweep as an ordinary user, or use outside services`,
  );
}
