import { execa } from 'execa';
import { chmodSync, existsSync, mkdirSync, readdirSync, renameSync, symlinkSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { isInstalled, serverProgram } from '../../infra/embedded/programs.js';
import { freePort } from '../../infra/ports.js';
import { openServices } from '../../infra/services.js';
import { wheelTool } from '../../support/tools/python-packages.js';
import { cacheFolder, ensureTool } from '../../support/tools/tool-cache.js';
import { makeProject, type Project } from '../support/cli.js';
import { lacksRoot } from '../support/needs.js';

afterEach(() => vi.unstubAllEnvs());

function fakeProgram(project: Project, name: string, script: string) {
  const file = project.write(`bin/${name}`, `#!/bin/sh\n${script}\n`);
  chmodSync(file, 0o755);
  return file;
}

/** An empty cache but for the installer, whose own installation is that of any wheel. */
async function useNewCache(project: Project) {
  const [installer, cache] = [await ensureTool(wheelTool('rattler', [])), join(project.folder, 'cache')];
  mkdirSync(cache);
  symlinkSync(installer, join(cache, basename(installer)));
  vi.stubEnv('HULLSWEEP_CACHE', cache);
  return cache;
}

/** Sends every download to a port of this machine on which nothing listens. */
async function cutOffConda(project: Project) {
  const mirror = `http://127.0.0.1:${await freePort()}`;
  project.write('settings/rattler/config.toml', `[proxy-config]\nhttps = "${mirror}"`);
  vi.stubEnv('XDG_CONFIG_HOME', join(project.folder, 'settings'));
}

async function askPostgres({ home }: Project, sql: string) {
  const { database, close } = await openServices(['database'], home);
  return database.query(sql).finally(close);
}

const NOON_IN_TOKYO = "SELECT (timestamptz '2020-01-02 03:00Z' AT TIME ZONE 'Asia/Tokyo')::text AS time";

it('takes a server that the user names first', async () => {
  const project = makeProject();
  vi.stubEnv('HULLSWEEP_CACHE', join(project.folder, 'cache'));
  const program = fakeProgram(project, 'temporal', '');
  vi.stubEnv('HULLSWEEP_TEMPORAL', program);
  expect(await serverProgram('temporal')).toBe(program);
  vi.stubEnv('HULLSWEEP_TEMPORAL', `${program}-gone`);
  await expect(serverProgram('temporal')).rejects.toThrow('HULLSWEEP_TEMPORAL names');
  expect(existsSync(join(project.folder, 'cache'))).toBe(false);
});

it("installs conda-forge's Postgres, which serves a home from a moved cache without a network", async () => {
  const project = makeProject();
  const cache = await useNewCache(project);
  expect(isInstalled('postgres')).toBe(false);
  const program = await serverProgram('postgres');
  expect([isInstalled('postgres'), program.startsWith(cache)]).toEqual([true, true]);
  expect((await execa(program, ['--version'])).stdout).toBe('postgres (PostgreSQL) 18.6');
  expect(await askPostgres(project, NOON_IN_TOKYO)).toEqual([{ time: '2020-01-02 12:00:00' }]);

  await cutOffConda(project);
  renameSync(cache, `${cache}-moved`);
  vi.stubEnv('HULLSWEEP_CACHE', `${cache}-moved`);
  expect(await askPostgres(project, NOON_IN_TOKYO)).toEqual([{ time: '2020-01-02 12:00:00' }]);
});

it('says what to do when conda-forge cannot be reached, and leaves nothing as installed', async () => {
  const project = makeProject();
  const cache = await useNewCache(project);
  await cutOffConda(project);
  await expect(serverProgram('postgres')).rejects.toThrow(/conda-forge cannot be reached.*doctor --install/);
  expect(readdirSync(cache).filter((name) => !/^rattler|\.lock$/.test(name))).toEqual([]);
});

it.skipIf(lacksRoot())('installs Postgres from a read-only copy of a cache into the user’s own', async () => {
  await serverProgram('postgres');
  const project = makeProject();
  await cutOffConda(project);
  const [copy, personal] = [join(project.folder, 'copy'), join(project.folder, 'personal')];
  mkdirSync(copy);
  const script = 'mount --bind -o ro "$0" "$HULLSWEEP_CACHE" && exec "$@"';
  const { stdout } = await execa(
    'unshare',
    ['--mount', 'sh', '-c', script, cacheFolder(), process.execPath, '--input-type=module'],
    {
      env: { HULLSWEEP_CACHE: copy, XDG_CACHE_HOME: personal },
      input: `console.log(await (await import('./dist/infra/embedded/programs.js')).serverProgram('postgres'))`,
    },
  );
  const zones = await execa(join(stdout, '../pg_config'), ['--sharedir']);
  expect([stdout, zones.stdout]).toEqual(Array(2).fill(expect.stringContaining(`${personal}/hullsweep/`)));
});

describe.skipIf(lacksRoot())('as root, where user namespaces are forbidden', () => {
  function forbid(project: Project, program: string) {
    fakeProgram(project, program, 'exit 1');
    vi.stubEnv('PATH', `${join(project.folder, 'bin')}:${process.env.PATH}`);
  }
  const ownerOfData = ({ home }: Project) => statSync(join(home, 'postgres/PG_VERSION')).uid;

  // A project's folder can be entered by root alone.
  it('runs Postgres as nobody, in a new home and in one that is root’s', async () => {
    const [fresh, used] = [makeProject(), makeProject()];
    await askPostgres(used, 'CREATE TABLE kept AS SELECT 7 AS number');
    await execa('chown', ['-R', '0:0', used.home]);
    forbid(fresh, 'unshare');
    expect(await askPostgres(fresh, NOON_IN_TOKYO)).toEqual([{ time: '2020-01-02 12:00:00' }]);
    expect(await askPostgres(used, 'TABLE kept')).toEqual([{ number: 7 }]);
    expect([fresh, used].map(ownerOfData)).toEqual([65534, 65534]);
  });

  it('says why, if it cannot become another user either', async () => {
    const project = makeProject();
    for (const program of ['unshare', 'setpriv']) forbid(project, program);
    await expect(askPostgres(project, 'SELECT')).rejects.toThrow(
      /refuses to run as root.*as an ordinary user/,
    );
  });
});
