import { execa } from 'execa';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { Evaluator } from '../../../gdp/check/measure.js';
import type { FormatName } from '../../../gdp/formats/index.js';
import { type Instance, readInstance } from '../../../gdp/instance.js';
import type { Expression, Program } from '../../../gdp/model.js';
import { buildSolverFile, type SolverFile } from '../../../gdp/solver-file.js';
import { adapterFor } from '../../../solvers/index.js';
import { ensurePackages, findPython, type PackageSet } from '../../../support/tools/python-packages.js';
import { packageFile } from '../../../support/package-files.js';

/** Runs a script of the test folder and gives the JSON on its last line. */
export async function runPython(script: string, sets: PackageSet[], args: string[] = [], input = '') {
  const folders = [packageFile('exporters'), ...(await Promise.all(sets.map(ensurePackages)))];
  const env = { PYTHONPATH: folders.join(delimiter), OPENBLAS_NUM_THREADS: '1' };
  const { stdout } = await execa(findPython(), ['-B', packageFile('test', script), ...args], { env, input });
  return JSON.parse(stdout.slice(stdout.lastIndexOf('\n') + 1));
}

export interface Answer {
  status: string;
  objective: number;
  values: [string, number][];
  columns: [name: string, integer: boolean, lower: number | null, upper: number | null][];
}

/** What the solver's own reader makes of each file, all in one process. */
export async function solveFiles(
  solver: 'scip' | 'highs',
  all: Pick<SolverFile, 'files'>[],
): Promise<Answer[]> {
  const folder = mkdtempSync(join(tmpdir(), 'hullsweep-formats-'));
  try {
    const paths = all.map(({ files }, i) => {
      for (const { name, content } of files) writeFileSync(join(folder, `${i}-${name}`), content);
      return join(folder, `${i}-${files[0].name}`);
    });
    return await runPython('gdp/formats/solve_files.py', [solver], [solver, ...paths]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const read = (text: string | Uint8Array, ending: string) =>
  readInstance(Buffer.from(text), `m.${ending}`);

export const fileFor = (instance: Instance, format: FormatName, reformulation = 'none') =>
  buildSolverFile(instance, { reformulation, epsilon: null, relax: false, formats: [format] });

/** The file that a run of this solver is given. */
export function fileForSolver(instance: Instance, solver: string, relax = false) {
  const spec = { solver, options: {} };
  const adapter = adapterFor(spec);
  const request = { reformulation: 'none', epsilon: null, relax, formats: adapter.formats(spec) };
  return buildSolverFile(instance, { ...request, capabilities: adapter.capabilities });
}

/** A solver's point, by the names in the model. */
export function pointOf({ columns }: SolverFile, { values }: Answer) {
  const byName = new Map(values);
  return new Map(columns!.flatMap(({ name, original }) => (original ? [[original, byName.get(name)!]] : [])));
}

export const valueAt = ({ variables }: Program, expression: Expression, values: number[]) =>
  new Evaluator({ variables, values }).measure(expression).value;
