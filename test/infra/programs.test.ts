import { execa } from 'execa';
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { isInstalled, postgresProgram, serverProgram } from '../../infra/embedded/programs.js';
import { installedPackages } from '../../support/tools/python-packages.js';
import { cacheFolder, toolFolder } from '../../support/tools/tool-cache.js';
import { packageFile } from '../../support/package-files.js';
import { makeProject } from '../support/cli.js';
import { lacksMicromamba } from '../support/needs.js';
import { sleeper, writeSweep } from '../support/sweeps.js';

const REPACKAGED = expect.stringContaining('@embedded-postgres');
const sharedCache = cacheFolder();
const sharedHoldsWheel = installedPackages('temporal') !== null;
let project, cache, said;

beforeEach(() => {
  project = makeProject();
  cache = join(project.folder, 'cache');
  vi.stubEnv('HULLSWEEP_CACHE', cache);
  said = '';
  vi.spyOn(process.stderr, 'write').mockImplementation((text) => Boolean((said += text)));
});
afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

function fakeProgram(script: string) {
  const file = join(project.folder, 'program');
  writeFileSync(file, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return file;
}

it('takes a server that the user names first', async () => {
  const program = fakeProgram('');
  vi.stubEnv('HULLSWEEP_TEMPORAL', program);
  expect(await serverProgram('temporal')).toBe(program);
  vi.stubEnv('HULLSWEEP_TEMPORAL', `${program}-gone`);
  await expect(serverProgram('temporal')).rejects.toThrow('HULLSWEEP_TEMPORAL names');
  expect(existsSync(cache)).toBe(false);
});

it('takes the repackaged Postgres in silence when micromamba is declined', async () => {
  vi.stubEnv('HULLSWEEP_MICROMAMBA', 'None');
  expect([isInstalled('postgres'), await postgresProgram(project.home), said]).toEqual([
    true,
    REPACKAGED,
    '',
  ]);
});

describe.skipIf(lacksMicromamba())('with micromamba', () => {
  it("installs conda-forge's Postgres, which then needs no installer, and gives way when the cache is moved", async () => {
    expect(isInstalled('postgres')).toBe(false);
    const program = await postgresProgram(project.home);
    expect(program.startsWith(cache), said).toBe(true);
    expect((await execa(program, ['--version'])).stdout).toBe('postgres (PostgreSQL) 18.6');

    vi.stubEnv('HULLSWEEP_MICROMAMBA', fakeProgram('exit 1'));
    said = '';
    expect(await postgresProgram(project.home)).toBe(program);
    renameSync(cache, `${cache}-moved`);
    vi.stubEnv('HULLSWEEP_CACHE', `${cache}-moved`);
    expect([await postgresProgram(project.home), said]).toEqual([REPACKAGED, '']);
  });

  it.each([
    ['is offline', 'echo Download error; exit 1', 'cannot be reached'],
    [
      'installs another build',
      `mkdir -p packages/conda-meta; echo '{"sha256": "00"}' >packages/conda-meta/postgresql.json`,
      'with another hash',
    ],
  ])('says so and takes the repackaged Postgres when it %s', async (_, script, cause) => {
    vi.stubEnv('HULLSWEEP_MICROMAMBA', fakeProgram(script));
    expect(await postgresProgram(project.home)).toEqual(REPACKAGED);
    expect(said).toMatch(new RegExp(`${cause}[^]*Taking the repackaged postgres`));
    expect(readdirSync(cache).filter((name) => !name.endsWith('.lock'))).toEqual([]);
  });

  it('installs nothing beside a cache that pip has filled', async () => {
    const wheel = toolFolder('temporal', packageFile('support/tools/wheels/temporal.txt'));
    mkdirSync(wheel, { recursive: true });
    expect(await serverProgram('temporal')).toBe(join(wheel, 'bin/temporal'));
    expect([await postgresProgram(project.home), said]).toEqual([REPACKAGED, '']);
  });

  // The test of stored homes covers the other direction.
  it("opens a home of conda-forge's servers under the repackaged ones", { timeout: 300_000 }, async () => {
    const sweep = (runs: number) => writeSweep(project, 'both', [sleeper(project, 0)], runs);
    const condaForge = { HULLSWEEP_CACHE: sharedHoldsWheel ? cache : sharedCache };
    expect(await project.json(['run', sweep(2)], condaForge)).toMatchObject({ total: 2, reused: 0 });
    const repackaged = { HULLSWEEP_CACHE: join(sharedCache, 'repackaged'), HULLSWEEP_MICROMAMBA: 'none' };
    expect(await project.json(['run', sweep(4)], repackaged)).toMatchObject({ total: 4, reused: 2 });
    const rows = await project.json(['results', 'both'], repackaged);
    expect(rows.map(({ verdict }) => verdict)).toEqual(Array(4).fill('optimal'));
    const log = (name: string) => readFileSync(join(project.home, 'logs', `${name}.log`), 'utf8');
    expect(log('postgres')).toMatch(/PostgreSQL 18\.6 .*conda[^]*PostgreSQL 18\.7/);
    expect(log('temporal')).toMatch(/Server 1\.31[^]*Server 1\.32/);
  });
});
