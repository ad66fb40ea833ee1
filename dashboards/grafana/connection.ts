import { resolve } from 'node:path';
import pg from 'pg';

/** How Grafana reaches Postgres. */
export interface Location {
  readonly address: string;
  readonly database: string;
  readonly sslmode: string;
  /** The paths of the TLS files, under Grafana's names for them. */
  readonly tlsFiles?: Readonly<Partial<Record<'sslRootCertFile' | 'sslCertFile' | 'sslKeyFile', string>>>;
}

const GRAFANA_MODES = ['require', 'verify-ca', 'verify-full'];

/** The same server as this configuration reaches, with the same TLS settings. */
export function locationOf(config: pg.PoolConfig, env = process.env): Location {
  // A client that never connects still resolves the URL and the PG* variables.
  const { host, port, database = '', ssl } = new pg.Client(config);
  const address = `${/^[^[/].*:|^:/.test(host) ? `[${host}]` : host}:${port}`;
  if (!ssl) return { address, database, sslmode: 'disable' };
  const query = new URLSearchParams(config.connectionString?.split('?')[1]);
  const files = {
    // Node trusts the authority in NODE_EXTRA_CA_CERTS, and Grafana must be told of it.
    sslRootCertFile: query.get('sslrootcert') ?? env.NODE_EXTRA_CA_CERTS,
    sslCertFile: query.get('sslcert'),
    sslKeyFile: query.get('sslkey'),
  };
  const given = Object.entries(files).flatMap(([key, file]) => (file ? [[key, resolve(file)] as const] : []));
  const asked = query.get('sslmode') ?? env.PGSSLMODE;
  const usual = query.has('sslrootcert') && asked !== 'no-verify' ? 'verify-full' : 'require';
  return {
    address,
    database,
    sslmode: GRAFANA_MODES.find((mode) => mode === asked) ?? usual,
    ...(given.length > 0 && { tlsFiles: Object.fromEntries(given) }),
  };
}
