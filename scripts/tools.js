import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';

/**
 * The folders of the source are listed once, under `include` in tsconfig.json. They stand in the order of their
 * layers, top to bottom: a folder imports only from those after it.
 * @type {string[]}
 */
export const SOURCE_FOLDERS = JSON.parse(
  readFileSync(new URL('../tsconfig.json', import.meta.url), 'utf8'),
).include;

/** TypeScript 7 is four times as fast as 6, which stays because ESLint's rules need its API. Both call their command `tsc`. */
export const TSC = 'node_modules/typescript-native/bin/tsc';

/**
 * Runs every command, so that one pass shows all that is wrong, and fails if any did.
 * @param {string[][]} commands
 * @param {Record<string, string>} env
 */
export function runAll(commands, env) {
  for (const [program = '', ...args] of commands) {
    const { status, error } = spawnSync(program, args, { stdio: 'inherit', env: { ...process.env, ...env } });
    if (status === 0) continue;
    console.error(`failed: ${[program, ...args].join(' ')} ${error?.message ?? ''}`);
    process.exitCode = 1;
  }
}

/** ruff and mypy come from the same cache as the solvers. It needs a built dist/. */
export async function pythonLinters() {
  const built = new URL('../dist/support/tools/python-packages.js', import.meta.url).href;
  const { ensurePackages, findPython } = /** @type {typeof import('../support/tools/python-packages.js')} */ (
    await import(built)
  );
  return { python: findPython(), folder: await ensurePackages('linters') };
}

export async function actionlint() {
  const built = new URL('../dist/support/tools/conda-packages.js', import.meta.url).href;
  const { ensureCondaPackages } = /** @type {typeof import('../support/tools/conda-packages.js')} */ (
    await import(built)
  );
  return `${await ensureCondaPackages('actionlint')}/bin/actionlint`;
}

export const pythonSources = () => globSync('**/*.py', { ignore: ['node_modules/**', 'dist/**', 'test/**'] });
