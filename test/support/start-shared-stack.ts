/** Starts the one stack that most test files share. Each reaches it as outside services, through `use-shared-stack.ts`. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { connectToServices, ALL_SERVICES } from '../../infra/services.js';
import { outsideSettings } from './outside-settings.js';

export default async function startSharedStack({ provide }: TestProject) {
  const folder = mkdtempSync(join(tmpdir(), 'hullsweep shared '));
  const home = join(folder, 'home');
  const services = await connectToServices(ALL_SERVICES, home);
  const { database, endpoints } = services;
  // No test cuts this stack's power, and the files' many small commits need not wait for the disk.
  for (const sql of ['ALTER SYSTEM SET fsync = off', 'SELECT pg_reload_conf()']) await database.query(sql);
  provide('sharedStack', { home, settings: outsideSettings(endpoints, folder) });
  return async () => {
    await services.close();
    rmSync(folder, { recursive: true, force: true });
  };
}
