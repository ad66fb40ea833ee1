import { join } from 'node:path';
import { checkServerIdentity, type ConnectionOptions } from 'node:tls';
import { createPrivateJson, readOwnJson } from '../../support/files.js';
import type { TemporalEndpoint } from '../endpoints.js';

/** The name on a server's certificate. The private authority vouches for it, whatever address leads there. */
const SERVER_NAME = 'hullsweep';

export interface KeyPair {
  readonly cert: string;
  readonly key: string;
}

export interface Certificates {
  readonly ca: string;
  readonly server: KeyPair;
  readonly client: KeyPair;
}

const DAY_MS = 86_400_000;

/** The authority's key is thrown away, so nobody can issue more than these two certificates. */
export async function makeCertificates(serverName: string): Promise<Certificates> {
  const { generate } = await import('selfsigned');
  const common = {
    keyType: 'ec',
    algorithm: 'sha256',
    // Nodes' clocks may be behind.
    notBeforeDate: new Date(Date.now() - DAY_MS),
    notAfterDate: new Date(Date.now() + 3650 * DAY_MS),
  } as const;
  const authority = await generate([{ name: 'commonName', value: 'hullsweep authority' }], {
    ...common,
    extensions: [
      { name: 'basicConstraints', cA: true, critical: true },
      { name: 'keyUsage', keyCertSign: true, critical: true },
    ],
  });
  async function issue(name: string, use: { serverAuth: true } | { clientAuth: true }): Promise<KeyPair> {
    const { cert, private: key } = await generate([{ name: 'commonName', value: name }], {
      ...common,
      ca: { cert: authority.cert, key: authority.private },
      extensions: [
        { name: 'basicConstraints', cA: false, critical: true },
        { name: 'keyUsage', digitalSignature: true, critical: true },
        { name: 'extKeyUsage', ...use },
        { name: 'subjectAltName', altNames: [{ type: 2, value: name }] },
      ],
    });
    return { cert, key };
  }
  return {
    ca: authority.cert,
    server: await issue(serverName, { serverAuth: true }),
    client: await issue('worker', { clientAuth: true }),
  };
}

/** The gateway's. Deleting the file revokes all join files. */
export const gatewayCertificatesFile = (home: string): string => join(home, 'certificates.json');

/** Those of the embedded Temporal's front, which only this machine's commands use. */
export const temporalCertificatesFile = (home: string): string =>
  join(home, 'stack', 'temporal-certificates.json');

export const readCertificates = (file: string): Certificates =>
  readOwnJson<Certificates>(file) as Certificates;

/** Makes them once, so that clients stay valid from one start to the next. */
export async function storedCertificates(file: string): Promise<Certificates> {
  if (!readOwnJson(file)) createPrivateJson(file, await makeCertificates(SERVER_NAME));
  return readCertificates(file);
}

type ClientCertificate = KeyPair & { readonly ca: string };

export const socketTls = ({ ca, cert, key }: ClientCertificate): ConnectionOptions => ({
  ca,
  cert,
  key,
  checkServerIdentity: (_host, certificate) => checkServerIdentity(SERVER_NAME, certificate),
});

export const grpcTls = ({ ca, cert, key }: ClientCertificate): TemporalEndpoint['connection']['tls'] => ({
  serverNameOverride: SERVER_NAME,
  serverRootCACertificate: Buffer.from(ca),
  clientCertPair: { crt: Buffer.from(cert), key: Buffer.from(key) },
});
