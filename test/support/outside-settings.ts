import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** The variables with which a command uses an embedded stack as outside services. Its certificates are written to `folder`. */
export function outsideSettings({ database, artifacts, temporal }, folder: string): Record<string, string> {
  const { serverNameOverride, serverRootCACertificate, clientCertPair } = temporal.connection.tls;
  function write(name: string, content: Buffer) {
    writeFileSync(join(folder, name), content, { mode: 0o600 });
    return join(folder, name);
  }
  return {
    DATABASE_URL: `postgres://${database.user}:${database.password}@127.0.0.1:${database.port}/${database.database}`,
    TEMPORAL_ADDRESS: temporal.connection.address,
    TEMPORAL_TLS_SERVER_NAME: serverNameOverride,
    TEMPORAL_TLS_SERVER_CA_CERT_PATH: write('ca.pem', serverRootCACertificate),
    TEMPORAL_TLS_CLIENT_CERT_PATH: write('client.pem', clientCertPair.crt),
    TEMPORAL_TLS_CLIENT_KEY_PATH: write('client.key', clientCertPair.key),
    HULLSWEEP_S3_URL: `${artifacts.client.endpoint}/${artifacts.bucket}`,
    AWS_ACCESS_KEY_ID: artifacts.client.credentials.accessKeyId,
    AWS_SECRET_ACCESS_KEY: artifacts.client.credentials.secretAccessKey,
  };
}
