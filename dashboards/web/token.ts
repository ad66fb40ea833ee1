/**
 * The secret in the page's address. It is never put in a cookie, because a browser sends a host's cookies to
 * every port of that host, and so to other accounts' servers.
 */
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { openHome } from '../../infra/home.js';
import { EnvironmentError, InputError } from '../../support/errors.js';
import { createPrivateJson } from '../../support/files.js';
import { sha256 } from '../../support/hash.js';

const TOKEN = /^[\w-]{20,}$/;

const tokenFile = (home: string): string => join(home, 'stack', 'page-token.json');

export const newToken = (): string => randomBytes(20).toString('hex');

export function configuredToken(): string | undefined {
  const token = process.env.HULLSWEEP_PAGE_TOKEN?.trim();
  if (!token || TOKEN.test(token)) return token || undefined;
  throw new InputError({
    place: 'HULLSWEEP_PAGE_TOKEN',
    cause: 'expected 20 or more letters, digits, "-" or "_"; make one with: openssl rand -hex 20',
  });
}

function storedToken(file: string): string {
  const token = readFileSync(file, 'utf8').trim().slice(1, -1);
  if (TOKEN.test(token)) return token;
  throw new EnvironmentError(`${file} is damaged; delete it, and the page gets a new token`);
}

/** The token of this home's page; undefined if it has never had a page. */
export const existingToken = (home: string): string | undefined =>
  configuredToken() ?? (existsSync(tokenFile(home)) ? storedToken(tokenFile(home)) : undefined);

/** Makes the token on first use. A configured one needs no home, so a container's files can be read-only. */
export function openToken(home: string): string {
  const existing = existingToken(home);
  if (existing) return existing;
  openHome(home);
  createPrivateJson(tokenFile(home), newToken());
  return storedToken(tokenFile(home));
}

/** The time that it takes says nothing about how much of the secret was right. */
export const isSameSecret = (given: string, secret: string): boolean =>
  timingSafeEqual(Buffer.from(sha256(given)), Buffer.from(sha256(secret)));

/** A browser gives the token in the address. A program may give it as a bearer token. */
export function carriesToken(request: IncomingMessage, query: URLSearchParams, token: string): boolean {
  const bearer = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
  return isSameSecret(query.get('token') ?? bearer ?? '', token);
}
