// Builds dist/: the Prisma client, one JavaScript file for each source file, the JSON Schemas, and the bundles
// of the workflows, the page, the workers' threads and `reformulate`.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { globSync } from 'tinyglobby';
import { buildPage } from './build-page.js';
import { TSC } from './tools.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const SOURCES =
  '{cli,worker,client,exchange,infra,dashboards,workflows,activities,analysis,results,store,sweep,solvers,gdp,support,bench}/**/*.ts';

const REFORMULATE = 'cli/reformulate-alone.ts';

/**
 * Keeps two files out of that bundle: the machinery for users' code, which is large and seldom needed, and the
 * error classes, by which the bundle must know what that machinery throws.
 * @type {import('esbuild').Plugin}
 */
const leaveOut = {
  name: 'leave-out',
  setup(bundler) {
    bundler.onResolve({ filter: /\/own-code\.js$/ }, () => ({ path: './solve/own-code.js', external: true }));
    bundler.onResolve({ filter: /\/errors\.js$/ }, () => ({ path: '../support/errors.js', external: true }));
  },
};

/** That bundle holds two packages. They need their licences beside them, and a `require` for Node's own modules. */
const FOR_PACKAGES = `/* commander: ${readFileSync('node_modules/commander/LICENSE', 'utf8')}
fastest-levenshtein: ${readFileSync('node_modules/fastest-levenshtein/LICENSE.md', 'utf8')}*/
const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);`;

/**
 * Renames into place, so that a program running from dist/ never reads half a file.
 * @param {string} file
 * @param {string} content
 */
function writeIfChanged(file, content) {
  if (existsSync(file) && readFileSync(file, 'utf8') === content) return;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(`${file}.${process.pid}`, content, { mode: content.startsWith('#!') ? 0o755 : 0o644 });
  renameSync(`${file}.${process.pid}`, file);
}

/**
 * Runs a slow step only when its inputs have changed since it last succeeded.
 * @param {string} name
 * @param {string[]} inputs
 * @param {() => Promise<void> | void} step
 */
async function whenChanged(name, inputs, step) {
  const files = globSync(inputs).sort();
  if (files.length === 0) return;
  const hash = createHash('sha256');
  for (const file of files) hash.update(file).update(readFileSync(file));
  const digest = hash.digest('hex');
  const stamp = `dist/.stamps/${name}`;
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) return;
  await step();
  writeIfChanged(stamp, digest);
}

function generatePrismaClient() {
  // Generating needs no schema engine, but Prisma downloads one unless this names an existing file.
  const env = { ...process.env, CHECKPOINT_DISABLE: '1', PRISMA_SCHEMA_ENGINE_BINARY: process.execPath };
  const prisma = [
    'node_modules/prisma/build/index.js',
    'generate',
    '--no-hints',
    '--schema',
    'prisma/schema.prisma',
  ];
  execFileSync(process.execPath, prisma, { env, stdio: ['ignore', 'ignore', 'inherit'] });
}

/**
 * @param {import('esbuild').BuildOptions['entryPoints']} entryPoints
 * @param {import('esbuild').BuildOptions} options
 */
async function compile(entryPoints, options = {}) {
  const { outputFiles } = await build({
    ...options,
    entryPoints,
    outbase: '.',
    outdir: 'dist',
    format: 'esm',
    platform: 'node',
    target: 'node20',
    write: false,
  });
  for (const { path, text } of outputFiles) writeIfChanged(path, text);
}

async function bundleWorkflows() {
  const { bundleWorkflowCode, DefaultLogger } = await import('@temporalio/worker');
  const { code } = await bundleWorkflowCode({
    workflowsPath: `${process.cwd()}/dist/workflows/index.js`,
    logger: new DefaultLogger('ERROR'),
  });
  writeIfChanged('dist/workflow-bundle.js', code);
}

async function writeSchemas() {
  const built = new URL('../dist/sweep/json-schemas.js', import.meta.url).href;
  const { jsonSchemas } = /** @type {typeof import('../sweep/json-schemas.js')} */ (await import(built));
  for (const [name, schema] of Object.entries(jsonSchemas())) {
    writeIfChanged(`dist/schemas/${name}.json`, `${JSON.stringify(schema, null, 2)}\n`);
  }
}

await whenChanged('prisma', ['prisma/schema.prisma'], generatePrismaClient);
await compile(globSync(SOURCES, { ignore: ['**/*.d.ts', 'dashboards/web/client/**', REFORMULATE] }));
await compile([REFORMULATE], { bundle: true, plugins: [leaveOut], banner: { js: FOR_PACKAGES } });
// Each of a worker's threads loads this, and one file loads faster than its hundred modules.
await compile([{ in: 'activities/model-tasks.ts', out: 'model-tasks-bundle' }], {
  bundle: true,
  packages: 'external',
});
await whenChanged(
  'schemas',
  ['sweep/*.ts', 'gdp/model-*.ts', 'gdp/*/index.ts', 'gdp/families/*.ts', 'solvers/index.ts'],
  writeSchemas,
);
await whenChanged('workflows', ['workflows/*.ts'], bundleWorkflows);
if (!process.argv.includes('--no-page')) {
  await whenChanged('page', ['dashboards/**', 'analysis/**', 'results/*.ts', 'support/*.ts'], buildPage);
}
if (process.argv.includes('--declarations')) {
  execFileSync(process.execPath, [TSC, '-p', 'tsconfig.library.json'], {
    stdio: 'inherit',
  });
}
