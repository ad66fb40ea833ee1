/** The pages that are serving a home now. Each leaves a record in the home, which counts only once the page has proved itself. */
import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { folderName, homeExists } from '../../infra/home.js';
import { lastPort } from '../../infra/ports.js';
import { storeSetting } from '../../infra/store-location.js';
import { readOwnJson, writePrivateJson } from '../../support/files.js';
import { isOwnPage, type Listener, type PageKey } from './peers.js';
import { pageAddress } from './server.js';
import { existingToken } from './token.js';

const recordFolder = (home: string): string => join(home, 'stack', 'pages');

/** A copy of a home has another inode. One folder can also be used with several stores, each with its own page. */
export function pageKey(home: string, token: string): PageKey {
  const folder = statSync(home, { bigint: true, throwIfNoEntry: false });
  return { token, identity: `${folder?.dev}:${folder?.ino}:${storeSetting()}` };
}

/** Gives the function that removes the record. */
export function recordPage(home: string, listener: Listener): () => void {
  if (!homeExists(home)) return () => undefined;
  mkdirSync(recordFolder(home), { recursive: true, mode: 0o700 });
  const file = join(recordFolder(home), folderName(`${listener.host}-${listener.port}.json`));
  writePrivateJson(file, listener);
  return () => rmSync(file, { force: true });
}

/** The page on the home's own port comes first. */
export async function livePages(home: string, key: PageKey): Promise<Listener[]> {
  const folder = recordFolder(home);
  const recorded = (existsSync(folder) ? readdirSync(folder) : [])
    .filter((name) => name.endsWith('.json'))
    .flatMap((name) => readOwnJson<Listener>(join(folder, name)) ?? []);
  const proofs = await Promise.all(recorded.map((listener) => isOwnPage(key, listener)));
  const own = lastPort(home, 'page');
  return recorded
    .filter((_, index) => proofs[index])
    .sort((a, b) => Number(b.port === own) - Number(a.port === own));
}

/** The address of a page that serves this home, or null. It writes nothing. */
export async function findPage(home: string): Promise<string | null> {
  const token = existingToken(home);
  if (!token) return null;
  const [page] = await livePages(home, pageKey(home, token));
  return page ? pageAddress(page, token) : null;
}
