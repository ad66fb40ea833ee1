import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { EnvironmentError } from '../support/errors.js';
import { createPrivateJson, readOwnJson, writePrivateJson } from '../support/files.js';

// Below the range that the system hands to outgoing connections, which could otherwise take a
// server's port in the moment that it restarts.
const [MIN_PORT, MAX_PORT] = [20_000, 32_000];

export function isFree(port: number, host: string): Promise<boolean> {
  return new Promise((resolve) => {
    const probe = createServer();
    probe.once('error', () => resolve(false)).listen(port, host, () => probe.close(() => resolve(true)));
  });
}

export async function freePort(host = '127.0.0.1'): Promise<number> {
  for (let tries = 0; tries < 200; tries++) {
    const port = randomInt(MIN_PORT, MAX_PORT);
    if (await isFree(port, host)) return port;
  }
  throw new EnvironmentError(`cannot listen on ${host}; is it an address of this machine?`);
}

const portFile = (home: string, name: string): string => join(home, 'stack', `${name}-port.json`);

export const lastPort = (home: string, name: string): number | undefined =>
  readOwnJson<number>(portFile(home, name));

export const rememberPort = (home: string, name: string, port: number): void =>
  writePrivateJson(portFile(home, name), port);

/** The home's port for `name`, free or not. Commands that choose the first one at the same moment all get the same. */
export async function homePort(home: string, name: string, host?: string): Promise<number> {
  if (lastPort(home, name) === undefined) createPrivateJson(portFile(home, name), await freePort(host));
  return lastPort(home, name) as number;
}

/** The port that this home used for `name` before, if it is free: clients and join files stay valid. */
export async function rememberedPort(home: string, name: string, host = '127.0.0.1'): Promise<number> {
  const last = lastPort(home, name);
  if (last !== undefined && (await isFree(last, host))) return last;
  const port = await freePort(host);
  rememberPort(home, name, port);
  return port;
}
