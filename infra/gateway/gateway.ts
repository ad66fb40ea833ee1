import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { createServer } from 'node:tls';
import { EnvironmentError, messageOf } from '../../support/errors.js';
import { writePrivateJson } from '../../support/files.js';
import type { Ports } from '../embedded/manager-protocol.js';
import { openHome } from '../home.js';
import { rememberedPort } from '../ports.js';
import { homeCertificates } from './certificates.js';
import type { JoinFile } from './join-file.js';

export interface GatewayOptions {
  readonly host: string;
  readonly port?: number;
  /** The name or address by which workers reach this machine, where that is not `host`. */
  readonly advertise?: string;
}

export interface Gateway {
  readonly address: string;
  readonly joinFile: string;
  close(): void;
}

/**
 * The one port that other machines reach. It takes only TLS with the join file's client certificate, and
 * tells the three services apart by the protocol that each client names in its handshake (ALPN).
 */
export async function openGateway(
  home: string,
  ports: Ports,
  { host, port: chosen, advertise }: GatewayOptions,
): Promise<Gateway> {
  const { ca, server, client } = await homeCertificates(home);
  const backends = new Map([
    ['postgresql', ports.postgres],
    ['h2', ports.temporal],
    ['http/1.1', ports.s3],
  ]);
  const open = new Set<Socket>();
  const listener = createServer(
    {
      ...server,
      ca,
      requestCert: true,
      rejectUnauthorized: true,
      minVersion: 'TLSv1.3',
      ALPNProtocols: [...backends.keys()],
      handshakeTimeout: 15_000,
    },
    (outer) => {
      const backend = backends.get(outer.alpnProtocol || '');
      if (!backend) return void outer.destroy();
      const inner = connect({ port: backend, host: '127.0.0.1', noDelay: true });
      pipeline(outer, inner, outer, () => [outer, inner].forEach((socket) => socket.destroy()));
    },
  );
  listener.on('connection', (socket: Socket) => {
    // Keep-alive ends the connections of a node that has vanished, and with them its sessions in Postgres.
    open.add(socket.setNoDelay().setKeepAlive(true, 30_000));
    socket.once('close', () => open.delete(socket));
  });
  listener.on('tlsClientError', (_error, socket) => socket.destroy());

  const port = chosen ?? (await rememberedPort(home, 'gateway', host));
  await once(listener.listen({ port, host, backlog: 4096 }), 'listening').catch((error: unknown) => {
    throw new EnvironmentError(`cannot listen on ${host}, port ${port}: ${messageOf(error)}`);
  });
  const reachedAs = advertise ?? (['0.0.0.0', '::'].includes(host) ? hostname() : host);
  const { postgresPassword, s3Key, s3Secret } = openHome(home);
  const content: JoinFile = {
    format: 'hullsweep-join/1',
    host: reachedAs,
    port,
    ca,
    ...client,
    postgresPassword,
    s3Key,
    s3Secret,
  };
  const joinFile = join(home, 'join.json');
  writePrivateJson(joinFile, content);
  return {
    address: `${reachedAs}:${port}`,
    joinFile,
    close() {
      listener.close();
      for (const socket of open) socket.destroy();
    },
  };
}
