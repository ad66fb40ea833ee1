import { execa } from 'execa';
import { afterEach, expect, test, vi } from 'vitest';
import { commandScript } from '../../client/shrink/repeat-scripts.js';
import type { Variables } from '../../solvers/environment.js';
import { masked } from '../../solvers/masks.js';
import { solve } from '../../solvers/solve.js';
import { solverIdentity } from '../../sweep/identity.js';
import { logOf, requestFor } from './harness.js';

afterEach(() => vi.unstubAllEnvs());

function stub(values: Record<string, string>) {
  for (const [name, value] of Object.entries(values)) vi.stubEnv(name, value);
}

async function runShell(script: string, variables: Variables) {
  const request = requestFor({ command: ['sh', '-c', script, '{result}'], ...variables });
  return { ...(await solve(request)), log: logOf(request) };
}

test('a command gets the short list and its own variables, and the next command none of those', async () => {
  stub({ GITHUB_TOKEN: 'ghp_shell', LC_TOKEN: 'x', LD_LIBRARY_PATH: '/opt/lib', LC_NUMERIC: 'C' });
  stub({ VENDOR_LICENCE: 'key-of-vendor', CPLEX_STUDIO_KEY: 'key-of-cplex', OMP_NUM_THREADS: '8' });
  const script = 'env; [ "$VENDOR_LICENCE" = key-of-vendor ] && echo licensed';
  const { log } = await runShell(script, {
    env: { CUTS: '7', HOME: '/é' },
    passEnv: ['VENDOR_LICENCE', 'UNSET_HERE'],
  });
  expect(log.split('\n')).toEqual(
    expect.arrayContaining([
      `PATH=${process.env.PATH}`,
      ...['LD_LIBRARY_PATH=/opt/lib', 'LC_NUMERIC=C', 'OMP_NUM_THREADS=1', 'CUTS=7', 'HOME=/é'],
      ...['VENDOR_LICENCE=[VENDOR_LICENCE]', 'CPLEX_STUDIO_KEY=[CPLEX_STUDIO_KEY]', 'licensed'],
    ]),
  );
  expect(log).not.toMatch(/TOKEN|key-of|UNSET_HERE/);
  expect((await runShell(script, {})).log).not.toMatch(/CUTS|VENDOR_LICENCE|licensed/);
});

test('a passed value is masked in the log and the reason, and other numbers stay as they are', async () => {
  const passed = { KEY: 'pä$$"w(o)rd\\', PEM: 'first-line\nsecond-line', PORT: '270000', ON: '1' };
  stub(passed);
  const variables = { passEnv: Object.keys(passed) };
  const printed = [
    [`<${passed.KEY}> ${JSON.stringify({ key: passed.KEY })}`, '<[KEY]> {"key":"[KEY]"}'],
    [`${passed.PEM} or > second-line`, '[PEM] or > [PEM]'],
    ['port 270000. 1270000 0.270000 270000.5 ON=1 1', 'port [PORT]. 1270000 0.270000 270000.5 ON=[ON] 1'],
  ];
  const [text, expected] = [0, 1].map((side) => printed.map((pair) => pair[side]).join('\n'));
  expect(masked(text, variables)).toBe(expected);

  // It prints one byte at a time, so that every secret is split between reads.
  const script = `
    const { writeFileSync, writeSync } = require('node:fs');
    for (const byte of Buffer.from(process.env.TEXT)) {
      writeSync(1, Buffer.of(byte));
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
    writeFileSync(process.argv[1], JSON.stringify({ status: 'unsupported', reason: 'bad ' + process.env.KEY }));`;
  const command = [process.execPath, '-e', script, '{result}'];
  const request = requestFor({ command, env: { TEXT: text }, ...variables });
  expect((await solve(request)).reason).toBe('bad [KEY]');
  expect(logOf(request)).toBe(expected);
  expect((await runShell('printf "no %s" "$KEY"; exit 1', variables)).reason).toContain('"no [KEY]"');
});

test('env is part of a solver’s identity, and passEnv is not', () => {
  const spec = { solver: 'command', options: {}, command: ['a'] };
  const plain = solverIdentity(spec, null);
  expect(solverIdentity({ ...spec, passEnv: ['KEY'] }, null)).toBe(plain);
  const [seven, eight] = ['7', '8'].map((CUTS) => solverIdentity({ ...spec, env: { CUTS } }, null));
  expect(new Set([plain, seven, eight]).size).toBe(3);
});

test('the script that repeats a shrunk run sets env, and holds no passed value', async () => {
  stub({ KEY: 'key-of-vendor' });
  const variables = { env: { CUTS: "it's $7" }, passEnv: ['KEY'] };
  const { content } = commandScript(['printenv', 'CUTS', 'KEY'], null, 'result.json', variables);
  expect(content).not.toContain('key-of-vendor');
  const { stdout } = await execa('sh', { input: content, reject: false });
  expect(stdout).toBe("it's $7\nkey-of-vendor");
});
