import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { EnvironmentError, messageOf } from '../support/errors.js';
import { createPrivateJson, readOwnJson } from '../support/files.js';

export function homeFolder(): string {
  return resolve(process.env.HULLSWEEP_HOME || '.hullsweep');
}

export interface Secrets {
  readonly postgresPassword: string;
  readonly s3Key: string;
  readonly s3Secret: string;
  /** Admits a command to the stack manager. Stored homes fix the name of this key. */
  readonly keeperToken: string;
}

const secretsFile = (home: string): string => join(home, 'secrets.json');

export const homeExists = (home: string): boolean => existsSync(secretsFile(home));

/** Makes the home on first use, and gives its secrets. */
export function openHome(home: string): Secrets {
  try {
    for (const folder of ['logs', 'stack']) {
      mkdirSync(home, { recursive: true });
      mkdirSync(join(home, folder), { recursive: true, mode: 0o700 });
    }
    if (!homeExists(home)) {
      const secret = (): string => randomBytes(20).toString('hex');
      const secrets: Secrets = {
        postgresPassword: secret(),
        s3Key: secret(),
        s3Secret: secret(),
        keeperToken: secret(),
      };
      writeFileSync(join(home, '.gitignore'), '*\n', { flag: 'a' });
      createPrivateJson(secretsFile(home), secrets);
    }
    return readOwnJson<Secrets>(secretsFile(home)) as Secrets;
  } catch (error) {
    throw new EnvironmentError(
      `cannot use ${home} as the home (${messageOf(error)}); set HULLSWEEP_HOME to a folder you can write`,
    );
  }
}

/** A name that a user chose, made safe as one segment of a path. */
export function folderName(name: string): string {
  return name.replace(/[^\p{L}\p{N} _.,=+-]|^\./gu, (character) =>
    Buffer.from(character).toString('hex').replace(/../g, '%$&'),
  );
}
