import { existsSync, statfsSync, statSync } from 'node:fs';
import { EnvironmentError, InputError, messageOf } from '../support/errors.js';
import { nearestExisting } from '../support/files.js';
import { shellWord } from '../support/shell-word.js';

const ELSEWHERE = 'or copy the home to another place and set HULLSWEEP_HOME to it';

function whyFull(home: string): string {
  const { files, ffree } = statfsSync(nearestExisting(home));
  // Some file systems have no fixed number of inodes, and report none.
  return files > 0 && ffree < 10
    ? `its file system is out of inodes. Delete some files there, ${ELSEWHERE}`
    : `its disk is full. Free some space, ${ELSEWHERE}`;
}

function whyDenied(home: string): string {
  if (!existsSync(home)) return 'you may not write there. Set HULLSWEEP_HOME to a folder that you can write';
  return statSync(home).uid === process.getuid?.()
    ? `it is read-only, and the database writes even to answer a question. Run chmod -R u+rwX ${shellWord(home)}, ${ELSEWHERE}`
    : 'it belongs to another account. Ask its owner for an archive from hullsweep export, or set HULLSWEEP_HOME to a folder of your own';
}

/** Node's codes, and the words that the servers print for them. */
const CAUSES: readonly (readonly [RegExp, (home: string) => string])[] = [
  [/ENOSPC|No space left|disk is full/i, whyFull],
  [
    /EDQUOT|system error -122|quota exceeded/i,
    () => `your disk quota is used up. Free some of it, ${ELSEWHERE}`,
  ],
  [/EROFS|Read-only file system/i, () => `its file system is read-only. Mount it for writing, ${ELSEWHERE}`],
  [/EACCES|EPERM|Permission denied/i, whyDenied],
  [/ENOTDIR|EEXIST/, () => 'a file stands where a folder must be. Set HULLSWEEP_HOME to a folder'],
];

/** Gives the error to throw for a failure to open a home: with its cause and mend, where those are known. */
export function explainHomeFailure(home: string, error: unknown): unknown {
  const [message, heading] = [messageOf(error), `the home ${home} cannot be opened`];
  if (error instanceof InputError || message.startsWith(heading)) return error;
  const explain = CAUSES.find(([symptom]) => symptom.test(message))?.[1];
  return explain ? new EnvironmentError(`${heading}: ${explain(home)}.\n${message}`) : error;
}
