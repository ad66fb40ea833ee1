import { readFileSync, writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import type { Project } from './cli.js';
import { outsideSettings } from './outside-settings.js';

/** Where the S3 server keeps a key: in the shared stack if this test file uses it, and else in the project's home. */
export const storedFile = (project: Project, key: string) =>
  join(process.env.TEST_STORED_FILES ?? join(project.home, 's3/hullsweep'), key);

/** Changes one byte of an instance's model in the embedded S3 store. */
export async function damageModel(project: Project, { database }, name: string) {
  const { instance } = await database.prisma.sweepInstance.findFirstOrThrow({
    where: { name },
    include: { instance: true },
  });
  const file = storedFile(project, instance.artifact.key);
  const bytes = readFileSync(file);
  bytes[0] ^= 1;
  writeFileSync(file, bytes);
}

const ACCESS_DENIED = '<Error><Code>AccessDenied</Code><Message>Access Denied</Message></Error>';

/**
 * Puts a server on loopback before the embedded S3 store. It refuses the results that a worker writes, as S3 does to a
 * key without the right. `env` has a command use the project's stack through it.
 */
export async function refuseWrites(project: Project, { endpoints }) {
  const store = new URL(endpoints.artifacts.client.endpoint);
  const front = { isRefusing: true };
  const server = createServer((incoming, answer) => {
    const { method, url: path, headers } = incoming;
    if (front.isRefusing && method === 'PUT' && path.includes('/runs/'))
      return void incoming.resume().on('end', () => answer.writeHead(403).end(ACCESS_DENIED));
    const passed = request({ host: '127.0.0.1', port: store.port, method, path, headers }, (reply) =>
      reply.pipe(answer.writeHead(reply.statusCode, reply.headers)),
    );
    incoming.pipe(passed.on('error', () => answer.destroy()));
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const settings = endpoints.source === 'embedded' ? outsideSettings(endpoints, project.folder) : process.env;
  const env = {
    ...settings,
    HULLSWEEP_S3_URL: settings.HULLSWEEP_S3_URL.replace(store.port, server.address().port),
  };
  return Object.assign(front, { env, close: () => server.close().closeAllConnections() });
}
