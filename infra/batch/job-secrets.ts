/** How a job learns the way to the services, without a secret in its script or on a command line. */
import { randomUUID } from 'node:crypto';
import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { EnvironmentError, messageOf } from '../../support/errors.js';
import { shellWord } from '../../support/shell-word.js';

/** Carries the join file's content, so that the nodes need not see the file. */
export const JOIN_VARIABLE = 'HULLSWEEP_JOIN_CONTENT';

/** The settings of the services, and those by which a worker finds its programs, licences and certificates. */
const WORKER_VARIABLE =
  /^((HULLSWEEP|TEMPORAL|AWS|GRB)_\w+|PG[A-Z]+|DATABASE_URL|(LD_LIBRARY_|PYTHON)?PATH|XDG_CACHE_HOME|SSL_CERT_FILE|NODE_EXTRA_CA_CERTS)$/;

export const secretsFile = (logFolder: string, jobName: string): string => join(logFolder, `.${jobName}.env`);

/**
 * For systems that show a job's environment to other users. Only its owner can read the file,
 * and it is replaced whole, because a job may be reading it.
 */
export function writeSecretsFile(file: string, environment: NodeJS.ProcessEnv): void {
  const lines = Object.entries(environment).flatMap(([name, value]) =>
    value !== undefined && WORKER_VARIABLE.test(name) ? `export ${name}=${shellWord(value)}\n` : [],
  );
  const draft = `${file}.${randomUUID()}`;
  try {
    writeFileSync(draft, lines.join(''), { mode: 0o600, flag: 'wx' });
    renameSync(draft, file);
  } catch (error) {
    throw new EnvironmentError(
      `cannot write the jobs' settings (${messageOf(error)}); give --logs a folder that this machine shares with the nodes`,
    );
  }
}
