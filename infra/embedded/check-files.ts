/**
 * The embedded S3 server does not flush its files, so a power cut can leave a committed row without them.
 * After each start of the stack, the files that may not have reached the disk are compared with their rows.
 */
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { uptime } from 'node:os';
import { join } from 'node:path';
import type { Artifact } from '../../store/artifacts.js';
import type { Database } from '../../store/database.js';
import {
  visitFileOwners,
  readServerMoment,
  recordLostFiles,
  type FileOwner,
} from '../../store/recent-files.js';
import { codeOf } from '../../support/errors.js';
import { readOwnJson, writePrivateJson } from '../../support/files.js';
import { groupBy } from '../../support/group-by.js';
import { sha256 } from '../../support/hash.js';
import { bucketFolder } from './s3.js';

/** Systems write a file to disk within about half a minute. Until this age it is checked at every start. */
const SURELY_ON_DISK_MS = 5 * 60_000;

interface Checked {
  /** The start of Postgres for which the check was made. */
  readonly started: string;
  /** The files of all rows from before this transaction were whole, and on the disk. */
  readonly transaction: string;
}

type FileState = 'lost' | 'recent' | 'settled';

/** `parts` are the artifacts that share this file. */
function stateOf(file: string, parts: readonly Artifact[]): FileState {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats || parts.some(({ offset = 0, bytes }) => stats.size < offset + bytes)) return 'lost';
  // A power cut can also leave a file of the right size that holds zeros. It cannot have struck a file of this boot.
  if (stats.mtimeMs < Date.now() - uptime() * 1000) {
    const content = readFileSync(file);
    const isWhole = ({ offset = 0, bytes, sha256: expected }: Artifact): boolean =>
      sha256(content.subarray(offset, offset + bytes)) === expected;
    if (!parts.every(isWhole)) return 'lost';
  }
  return stats.mtimeMs > Date.now() - SURELY_ON_DISK_MS ? 'recent' : 'settled';
}

function describeLoss(lost: readonly FileOwner[], sweeps: readonly string[]): string {
  const runs = lost.filter(({ kind }) => kind === 'run').length;
  const models = lost.length - runs;
  return [
    'warning: some stored files are missing or damaged, as after a power cut.',
    runs > 0 && `Runs without their files: ${runs}.`,
    sweeps.length > 0 &&
      `The next run or up solves them again in ${sweeps.map((name) => JSON.stringify(name)).join(', ')}, and keeps these as earlier measurements.`,
    models > 0 && `Models: ${models}; run their sweep files again to restore them.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function isAbsent(folder: string): boolean {
  try {
    return readdirSync(folder).length === 0;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return true;
    throw error;
  }
}

/** Gives a warning if files are lost, after having their runs solved again. */
export async function checkRecentFiles(home: string, database: Database): Promise<string | undefined> {
  const recordFile = join(home, 'stack', 'checked-files.json');
  const [last, now] = [readOwnJson<Checked>(recordFile), await readServerMoment(database)];
  if (last?.started === now.started) return undefined;
  const folder = bucketFolder(home);
  const lost: FileOwner[] = [];
  let firstUnsettled: FileOwner | undefined;
  await visitFileOwners(database, last?.transaction, (owner) => {
    const files = [...groupBy(owner.files, ({ key }) => join(folder, key))];
    const states = files.map(([file, parts]) => stateOf(file, parts));
    if (states.includes('lost')) lost.push({ ...owner, files: [] });
    else if (states.includes('recent')) firstUnsettled ??= owner;
  });
  // No power cut takes the whole folder. It was left out of a copy, and can be put back.
  if (lost.length > 0 && isAbsent(folder))
    return `warning: ${folder} is empty, so no model, log or point can be read; copy it from the original home`;
  const sweeps = lost.length > 0 ? await recordLostFiles(database, lost) : [];
  writePrivateJson(recordFile, { ...now, transaction: (firstUnsettled ?? now).transaction });
  return lost.length > 0 ? describeLoss(lost, sweeps) : undefined;
}
