/**
 * What programs can rely on: the commands, flags, keys of JSON output, written files and exports that the manual or `--help` shows.
 * At a release, `HULLSWEEP_RECORD=NAME` adds its list to the fixtures; `HULLSWEEP_RELEASE` names its built checkout.
 * Delete from that list what is shown in neither.
 */
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { makeProject, until } from '../support/cli.js';
import { TINY_MODEL } from '../support/sweeps.js';

const FIXTURES = 'test/compatibility/fixtures';
const ROOT = resolve(process.env.HULLSWEEP_RELEASE ?? '.');
const PATHS = ['exporters', 'examples', 'infra/compose', 'infra/docker', 'infra/kubernetes', 'infra/grafana'];

function keyPaths(value: unknown, path: string): string[] {
  if (Array.isArray(value)) return [path, ...value.flatMap((item) => keyPaths(item, `${path}[]`))];
  if (typeof value !== 'object' || value === null) return [path];
  return [path, ...Object.entries(value).flatMap(([key, item]) => keyPaths(item, `${path}.${key}`))];
}

const filesIn = (folder: string) => readdirSync(folder, { recursive: true }).map(String);

async function readSurface() {
  const { folder, home } = makeProject({
    'tiny.yaml': TINY_MODEL,
    's.yaml':
      'instances: [{files: tiny.yaml}, {family: kmeans, clusters: 2, points: 3..4}]\nreformulations: [bigm, hull]',
  });
  const hullsweep = (line: string) =>
    execa(process.execPath, [join(ROOT, 'dist/cli/main.js'), ...line.split(' ')], {
      cwd: folder,
      env: { HULLSWEEP_HOME: home },
    });
  const surface: string[] = [];

  for (const [, command] of (await hullsweep('--help')).stdout.matchAll(/^ {2}(\w+) \[options\]/gm)) {
    const { stdout } = await hullsweep(`${command} --help`);
    for (const [, flags] of stdout.matchAll(/^ {2}((?:-[\w-]+,? )+)/gm))
      surface.push(...flags.match(/-[\w-]+/g).map((flag) => `flag ${command} ${flag}`));
  }

  const up = hullsweep('up --slots 1');
  let output = '';
  up.stdout.on('data', (chunk) => (output += chunk));
  await until(() => output.includes('http:'));
  const lines = [
    ...[
      'init new',
      'plan s.yaml',
      'run s.yaml',
      'status',
      'status s',
      'pause s',
      'resume s',
      'retry s',
      'results s',
    ],
    ...[
      'report s --out report',
      'export s --out s.tar.gz',
      'import s.tar.gz --name copy',
      'remove copy',
      'solve tiny.yaml',
    ],
    ...[
      'reformulate tiny.yaml --out tiny.nl',
      'generate kmeans clusters=2 points=3 --out k.yaml',
      'slurm --dry-run',
    ],
  ];
  for (const line of lines)
    surface.push(...keyPaths(JSON.parse((await hullsweep(`${line} --json`)).stdout), `json ${line}: `));
  const [heading] = (await hullsweep('results s')).stdout.split(/\r?\n/);
  surface.push(...heading.split(',').map((name) => `csv ${name}`));
  up.kill('SIGINT');
  await up.catch(() => undefined);

  surface.push(
    ...['new', 'report'].flatMap((name) =>
      filesIn(join(folder, name)).map((file) => `written ${name}/${file}`),
    ),
  );
  for (const path of PATHS.filter((path) => existsSync(join(ROOT, path))))
    surface.push(
      ...filesIn(join(ROOT, path)).flatMap((file) =>
        file.includes('__pycache__') ? [] : `path ${path}/${file}`,
      ),
    );
  surface.push(...Object.keys(await import(join(ROOT, 'dist/gdp/index.js'))).map((name) => `export ${name}`));
  return new Set(surface);
}

it('still has all that each release had', { timeout: 400_000 }, async () => {
  const surface = await readSurface();
  const { HULLSWEEP_RECORD } = process.env;
  if (HULLSWEEP_RECORD)
    writeFileSync(join(FIXTURES, `${HULLSWEEP_RECORD}.txt`), `${[...surface].sort().join('\n')}\n`);
  const released = readdirSync(FIXTURES).flatMap((file) =>
    readFileSync(join(FIXTURES, file), 'utf8').trimEnd().split('\n'),
  );
  expect(released.length).toBeGreaterThan(400);
  expect(released.filter((line) => !surface.has(line))).toEqual([]);
});
