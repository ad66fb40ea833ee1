import { Agent } from 'node:https';
import { z } from 'zod';
import { parseDocument, validate } from '../../support/document.js';
import { readTextFile } from '../../support/text-file.js';
import { describeStack } from '../embedded/endpoints.js';
import type { Endpoints } from '../endpoints.js';
import { grpcTls, socketTls } from './certificates.js';

const joinSchema = z.object({
  format: z.literal('hullsweep-join/1'),
  host: z.string(),
  port: z.int(),
  ca: z.string(),
  cert: z.string(),
  key: z.string(),
  postgresPassword: z.string(),
  s3Key: z.string(),
  s3Secret: z.string(),
});

export type JoinFile = z.output<typeof joinSchema>;

export function joinedEndpoints(file: string): Endpoints {
  const joined = validate(parseDocument(readTextFile(file), file), joinSchema);
  const { host, port } = joined;
  const stack = describeStack(host, { postgres: port, s3: port, temporal: port }, joined, 'https');
  const tls = socketTls(joined);
  const database = { ...stack.database, ssl: tls, sslnegotiation: 'direct' as const };
  const httpsAgent = new Agent({ ...tls, keepAlive: true, ALPNProtocols: ['http/1.1'] });
  return {
    source: 'joined',
    database,
    artifacts: { ...stack.artifacts, client: { ...stack.artifacts.client, requestHandler: { httpsAgent } } },
    temporal: { ...stack.temporal, connection: { ...stack.temporal.connection, tls: grpcTls(joined) } },
    release: () => Promise.resolve(),
  };
}
