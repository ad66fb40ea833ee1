import { isIPv6 } from 'node:net';
import { hostname, networkInterfaces } from 'node:os';

export const LOCAL_HOST = '127.0.0.1';
export const EVERY_ADDRESS = ['0.0.0.0', '::'];

const LOOPBACK = ['localhost', LOCAL_HOST, '::1'];

/** The name in a Host header, in one spelling and without its port. */
function nameIn(header: string): string | undefined {
  const url = `http://${isIPv6(header) ? `[${header}]` : header}`;
  return /^[\w.:[\]-]+$/.test(header) && URL.canParse(url) ? new URL(url).hostname : undefined;
}

/**
 * Another site can point a name of its own at this machine, and its pages could then read ours; the Host
 * header gives that away. The port is not compared, since an ssh tunnel changes it.
 */
export function hostChecker(listening: string, allowed: readonly string[]): (header?: string) => boolean {
  const addresses = EVERY_ADDRESS.includes(listening)
    ? Object.values(networkInterfaces()).flatMap((faces = []) => faces.map(({ address }) => address))
    : [];
  const machine = LOOPBACK.includes(listening) ? [] : [listening, hostname(), ...addresses];
  const names = new Set([...LOOPBACK, ...machine, ...allowed].map(nameIn));
  names.delete(undefined);
  return (header = '') => names.has(nameIn(header));
}
