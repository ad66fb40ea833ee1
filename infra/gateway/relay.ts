import type { Socket } from 'node:net';
import { pipeline } from 'node:stream';
import { createServer, type Server } from 'node:tls';
import type { Certificates } from './certificates.js';

/**
 * A server that takes only TLS with the client certificate, and passes each connection on to the backend for the
 * protocol that the client names in its handshake (ALPN).
 */
export function createRelay(
  { ca, server }: Certificates,
  backends: Readonly<Record<string, () => Socket>>,
): Server {
  return createServer(
    {
      ...server,
      ca,
      requestCert: true,
      rejectUnauthorized: true,
      minVersion: 'TLSv1.3',
      ALPNProtocols: Object.keys(backends),
      handshakeTimeout: 15_000,
      noDelay: true,
    },
    (outer) => {
      const inner = backends[outer.alpnProtocol || '']?.();
      if (!inner) return void outer.destroy();
      pipeline(outer, inner, outer, () => [outer, inner].forEach((socket) => socket.destroy()));
    },
  ).on('tlsClientError', (_error, socket) => socket.destroy());
}
