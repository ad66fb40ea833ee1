import { join } from 'node:path';
import { generate } from 'selfsigned';
import { createPrivateJson, readOwnJson } from '../../support/files.js';
import { GATEWAY_NAME } from './join-file.js';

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

/** Made once for a home, so that join files stay valid. Deleting the file revokes them all. */
export async function homeCertificates(home: string): Promise<Certificates> {
  const file = join(home, 'certificates.json');
  if (!readOwnJson(file)) createPrivateJson(file, await makeCertificates(GATEWAY_NAME));
  return readOwnJson<Certificates>(file) as Certificates;
}
