import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import type { ResultRow } from '../../results/rows.js';
import { packageFile } from '../../support/package-files.js';

export const MAIN = packageFile('dist/cli/main.js');

const TINY_MODEL = {
  format: 'gdp/1',
  variables: { x: { lower: 0, upper: 9 } },
  minimize: 'x',
  disjunctions: [
    {
      name: 'side',
      disjuncts: [
        { name: 'Low', constraints: ['x <= 2'] },
        { name: 'High', constraints: ['x >= 5'] },
      ],
    },
  ],
};

/** The cheapest possible solver: one shell that writes its answer to the file `$0`. */
export const IDLE_SCRIPT = `echo '{"status": "infeasible"}' > "$0"`;

/** A user's folder with a home of its own, driven through the command line. */
export class Workspace {
  readonly folder = mkdtempSync(join(tmpdir(), 'hullsweep-bench-'));
  readonly home = join(this.folder, '.hullsweep');
  readonly options = { cwd: this.folder, env: { HULLSWEEP_HOME: this.home } };

  write(name: string, content: string | object): string {
    writeFileSync(join(this.folder, name), typeof content === 'string' ? content : JSON.stringify(content));
    return name;
  }

  async hullsweep<T>(...args: string[]): Promise<T> {
    return JSON.parse(
      (await execa(process.execPath, [MAIN, ...args, '--json'], { ...this.options, maxBuffer: 2 ** 29 }))
        .stdout,
    ) as T;
  }

  results(name: string): Promise<ResultRow[]> {
    return this.hullsweep('results', name);
  }

  /** Runs the sweep, and makes sure that this call solved all of it. */
  async run(file: string, ...flags: string[]): Promise<void> {
    const { total, done, reused } = await this.hullsweep<Record<string, number>>('run', file, ...flags);
    if (done !== total || reused !== 0)
      throw new Error(`${file}: ${done} of ${total} done, ${reused} reused`);
  }

  /** A sweep of runs that do nothing, and that no sweep of another name shares. */
  idleSweep(name: string, runs: number): string {
    const solvers = [{ name: 'idle', version: name, command: ['sh', '-c', IDLE_SCRIPT, '{result}'] }];
    return this.write(`${name}.json`, {
      name,
      instances: [{ files: this.write('tiny.json', TINY_MODEL) }],
      solvers,
      seeds: `1..${runs}`,
    });
  }

  /** Does `work` while `hullsweep up` keeps the stack and two slots. */
  async whileUp<T>(work: () => Promise<T>): Promise<T> {
    const up = execa(process.execPath, [MAIN, 'up', '--slots', '2'], this.options);
    try {
      await Promise.race([once(up.stdout, 'data'), up]);
      return await work();
    } finally {
      up.kill('SIGINT');
      await up;
    }
  }
}

export async function inWorkspace<T>(work: (space: Workspace) => Promise<T>): Promise<T> {
  const space = new Workspace();
  try {
    return await work(space);
  } finally {
    rmSync(space.folder, { recursive: true, force: true, maxRetries: 5 });
  }
}
