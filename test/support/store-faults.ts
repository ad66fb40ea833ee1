import { readFileSync, writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import type { Project } from './cli.js';

/** Changes one byte of an instance's model in the embedded S3 store. */
export async function damageModel(project: Project, { database }, name: string) {
  const { instance } = await database.prisma.sweepInstance.findFirstOrThrow({
    where: { name },
    include: { instance: true },
  });
  const file = join(project.home, 's3/hullsweep', instance.artifact.key);
  const bytes = readFileSync(file);
  bytes[0] ^= 1;
  writeFileSync(file, bytes);
}

const ACCESS_DENIED = '<Error><Code>AccessDenied</Code><Message>Access Denied</Message></Error>';

/**
 * Puts a server on loopback before the embedded S3 store. It refuses the results that a worker writes, as S3 does to a
 * key without the right. `env` has a command use the project's stack through it.
 */
export async function refuseWrites(
  project: Project,
  { endpoints: { database, artifacts, temporal, ports } },
) {
  const front = { isRefusing: true };
  const server = createServer((incoming, answer) => {
    const { method, url: path, headers } = incoming;
    if (front.isRefusing && method === 'PUT' && path.includes('/runs/'))
      return void incoming.resume().on('end', () => answer.writeHead(403).end(ACCESS_DENIED));
    const passed = request({ host: '127.0.0.1', port: ports.s3, method, path, headers }, (reply) =>
      reply.pipe(answer.writeHead(reply.statusCode, reply.headers)),
    );
    incoming.pipe(passed.on('error', () => answer.destroy()));
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { serverNameOverride, serverRootCACertificate, clientCertPair } = temporal.connection.tls;
  const env = {
    DATABASE_URL: `postgres://${database.user}:${database.password}@127.0.0.1:${database.port}/${database.database}`,
    TEMPORAL_ADDRESS: temporal.connection.address,
    TEMPORAL_TLS_SERVER_NAME: serverNameOverride,
    TEMPORAL_TLS_SERVER_CA_CERT_PATH: project.write('tls/ca.pem', serverRootCACertificate),
    TEMPORAL_TLS_CLIENT_CERT_PATH: project.write('tls/client.pem', clientCertPair.crt),
    TEMPORAL_TLS_CLIENT_KEY_PATH: project.write('tls/client.key', clientCertPair.key),
    HULLSWEEP_S3_URL: `http://127.0.0.1:${server.address().port}/${artifacts.bucket}`,
    AWS_ACCESS_KEY_ID: artifacts.client.credentials.accessKeyId,
    AWS_SECRET_ACCESS_KEY: artifacts.client.credentials.secretAccessKey,
  };
  return Object.assign(front, { env, close: () => server.close().closeAllConnections() });
}
