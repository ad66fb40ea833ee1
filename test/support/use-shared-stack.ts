/** Gives a test file, and the commands that it starts, a database, a prefix and a namespace of its own on the shared stack. */
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { Connection } from '@temporalio/client';
import pg from 'pg';
import { inject } from 'vitest';
import { outsideEndpoints } from '../../infra/outside-endpoints.js';

const { home, settings } = inject('sharedStack');
const name = `test${randomBytes(6).toString('hex')}`;

Object.assign(process.env, settings, {
  DATABASE_URL: new URL(name, settings.DATABASE_URL).href,
  HULLSWEEP_S3_URL: `${settings.HULLSWEEP_S3_URL}/${name}`,
  TEMPORAL_NAMESPACE: name,
  // Tests that damage a stored file find it here.
  TEST_STORED_FILES: join(home, 's3/hullsweep', name),
});

const postgres = new pg.Client(settings.DATABASE_URL);
await postgres.connect();
await postgres.query(`CREATE DATABASE ${name}`);
await postgres.end();

const temporal = await Connection.connect(outsideEndpoints().temporal.connection);
await temporal.workflowService.registerNamespace({
  namespace: name,
  workflowExecutionRetentionPeriod: { seconds: 86_400 },
});
await temporal.close();
