import { execa } from 'execa';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, expect, test, vi } from 'vitest';
import { ensurePackages, findPython, installedPackages } from '../../../support/tools/python-packages.js';
import { packageFile } from '../../../support/package-files.js';
import { processesOf, until } from '../cli.js';
import { newFolder } from '../../solvers/harness.js';

afterEach(() => vi.unstubAllEnvs());

function installElsewhere(cache: string, env: Record<string, string> = {}) {
  const module = pathToFileURL(packageFile('dist/infra/embedded/programs.js')).href;
  const input = `console.log(await (await import('${module}')).serverProgram('rclone'))`;
  return execa(process.execPath, ['--input-type=module'], {
    input,
    reject: false,
    env: { HULLSWEEP_CACHE: cache, ...env },
  });
}

function fakeProgram(script: string) {
  const file = join(newFolder(), 'program');
  writeFileSync(file, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return file;
}

test('a killed install heals, two at once agree, and the cache then needs neither Python nor network', async () => {
  const cache = newFolder();
  const drafts = () => readdirSync(cache).filter((name) => name.includes('.draft-'));
  const killed = installElsewhere(cache);
  await until(() =>
    processesOf(cache).some(
      ({ command }) => command.includes('pip install') && !command.includes('install.py'),
    ),
  );
  killed.kill('SIGKILL');
  await until(() => processesOf(cache).length === 0);
  expect(drafts()).toHaveLength(1);

  const [first, second] = await Promise.all([installElsewhere(cache), installElsewhere(cache)]);
  expect(first.stderr).toBe(`Installing rclone into ${cache} (first use only)`);
  expect(second.stdout).toBe(first.stdout);
  expect(drafts()).toEqual([]);
  expect(readFileSync(first.stdout).subarray(0, 2).toString()).not.toBe('#!');
  expect((await execa(first.stdout, ['version'])).stdout).toContain('rclone v1.75.2');

  const offline = await installElsewhere(cache, { HULLSWEEP_PYTHON: 'no-such-python' });
  expect(offline).toMatchObject({ stdout: first.stdout, stderr: '' });
});

test('without a package index, the mend is named and nothing is left as installed', async () => {
  vi.stubEnv('HULLSWEEP_CACHE', newFolder());
  vi.stubEnv('PIP_NO_INDEX', '1');
  vi.stubEnv('PIP_FIND_LINKS', newFolder());
  await expect(ensurePackages('highs')).rejects.toThrow(/cannot reach a package index.*doctor --install/);
  expect(installedPackages('highs')).toBeNull();
});

test('a Python without pip is named', async () => {
  const folder = newFolder();
  await execa(findPython(), ['-m', 'venv', '--without-pip', folder]);
  vi.stubEnv('HULLSWEEP_PYTHON', join(folder, 'bin/python'));
  vi.stubEnv('HULLSWEEP_CACHE', newFolder());
  await expect(ensurePackages('scip')).rejects.toThrow('has no pip');
});

test('a missing or old Python is named', async () => {
  vi.stubEnv('HULLSWEEP_PYTHON', 'no-such-python');
  await expect(ensurePackages('scip')).rejects.toThrow(/not found.*HULLSWEEP_PYTHON/);
  expect(installedPackages('scip')).toBeNull();
  vi.stubEnv('HULLSWEEP_PYTHON', fakeProgram('echo 3.9.18'));
  expect(findPython).toThrow('Python 3.9.18, which is too old');
});
