import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import { hostname } from 'node:os';
import { codeOf, EnvironmentError, messageOf } from '../../support/errors.js';
import { EVERY_ADDRESS, hostChecker } from './hosts.js';
import type { Stores } from './stores.js';

export interface DashboardOptions {
  /** The address to listen on; 127.0.0.1 when absent. */
  readonly host?: string;
  /** Any free one when absent. */
  readonly port?: number;
  /** Further names that browsers may reach it by, such as a proxy's. */
  readonly allowedHosts?: readonly string[];
}

export interface Dashboard {
  readonly url: string;
  close(): Promise<void>;
}

/** Serves the live page. Until the first request it has loaded nothing and reads nothing. */
export async function startDashboard(stores: Stores, options: DashboardOptions = {}): Promise<Dashboard> {
  const { host = '127.0.0.1', port = 0, allowedHosts = [] } = options;
  const isOurs = hostChecker(host, allowedHosts);
  let listener: Promise<RequestListener> | undefined;
  const server = createServer((request, response) => {
    const refuse = (status: number, text: string): void =>
      void response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8' }).end(`${text}\n`);
    if (!isOurs(request.headers.host))
      return refuse(403, 'This dashboard does not answer to that host name.');
    listener ??= import('./routes.js').then(({ requestListener }) => requestListener(stores));
    listener.then(
      (listen) => listen(request, response),
      (error: unknown) => refuse(500, messageOf(error)),
    );
  });
  await once(server.listen(port, host), 'listening').catch((error: unknown) => {
    const cause = codeOf(error) === 'EADDRINUSE' ? 'the port is in use; choose another' : messageOf(error);
    throw new EnvironmentError(`the dashboard cannot listen on ${host}:${port}: ${cause}`);
  });
  const name = EVERY_ADDRESS.includes(host) ? hostname() : isIPv6(host) ? `[${host}]` : host;
  return {
    url: `http://${name}:${(server.address() as AddressInfo).port}`,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      // Event streams never end by themselves.
      server.closeAllConnections();
      await closed;
    },
  };
}
