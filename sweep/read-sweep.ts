import { dirname, parse, resolve } from 'node:path';
import { parseSolu } from '../gdp/solu.js';
import { inspect, parseDocument } from '../support/document.js';
import { InputError, type Problem } from '../support/errors.js';
import { readTextFile } from '../support/text-file.js';
import { commonPoint, gridSize, MAX_RUNS } from './axes.js';
import type { FamilyGrid, FileInstance, SweepDefinition } from './definition.js';
import { readExclusions } from './exclusions.js';
import { matchFiles, readFileInstance, shownPath } from './instance-files.js';
import { plannedInstances, plannedRuns } from './plan.js';
import { anchored, checkSolvers } from './solver-entry.js';
import { soundInstanceEntries, sweepSchema, type SweepFile } from './sweep-schema.js';

/** Gathers the problems of a sweep file and of the files that it names, so that all are reported at once. */
class Findings {
  readonly problems: Problem[] = [];

  constructor(private readonly problem: SweepDefinition['problem']) {}

  readonly complain = (path: (string | number)[], cause: string): void =>
    void this.problems.push(this.problem(path, cause));

  attempt<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.problems.push(...error.problems);
      return undefined;
    }
  }
}

function readInstances(
  entries: readonly (SweepFile['instances'][number] | undefined)[],
  sweepFile: string,
  findings: Findings,
): Pick<SweepDefinition, 'grids' | 'files'> {
  const folder = dirname(sweepFile);
  const grids: FamilyGrid[] = [];
  const files = new Map<string, FileInstance>();
  entries.forEach((entry, index) => {
    if (!entry) return;
    if ('family' in entry) {
      const twin = grids.map((grid) => commonPoint(grid, entry)).find(Boolean);
      if (twin)
        findings.complain(
          ['instances', index],
          `two instances are named "${entry.family.instanceName(twin)}": an earlier entry has it too`,
        );
      return void grids.push(entry);
    }
    const path = ['instances', index, 'files'];
    for (const pattern of entry.patterns) {
      const matches = matchFiles(pattern, folder).filter((file) => file !== sweepFile);
      if (matches.length === 0) findings.complain(path, `"${pattern}" matches no file in ${folder}`);
      for (const file of matches) {
        const instance = findings.attempt(() => readFileInstance(file));
        const twin = instance && files.get(instance.name);
        if (twin)
          findings.complain(
            path,
            `two instances are named "${twin.name}": ${shownPath(twin.file)} and ${shownPath(file)}`,
          );
        else if (instance) files.set(instance.name, instance);
      }
    }
  });
  if (grids.reduce((sum, grid) => sum + gridSize(grid), 0) > MAX_RUNS) {
    findings.complain(
      ['instances'],
      `there are more instances than the limit of ${MAX_RUNS} runs in a sweep`,
    );
    return { grids: [], files: [...files.values()] };
  }
  for (const { name } of files.size > 0 ? plannedInstances({ grids, files: [] }) : []) {
    const twin = files.get(name);
    if (twin)
      findings.complain(
        ['instances'],
        `two instances are named "${name}": a generated one and ${shownPath(twin.file)}`,
      );
  }
  return { grids, files: [...files.values()] };
}

function checkSize(sweep: SweepDefinition, findings: Findings): void {
  const formulations = ({ rowKinds }: Pick<FileInstance, 'rowKinds'>): number =>
    sweep.reformulations.reduce(
      (sum, reformulation) => sum + (reformulation.usesEpsilon(rowKinds) ? sweep.epsilons.length : 1),
      0,
    );
  const programs = [
    ...sweep.grids.map((grid) => gridSize(grid) * formulations(grid.family)),
    ...sweep.files.map(formulations),
  ];
  const runs =
    programs.reduce((sum, count) => sum + count, 0) *
    sweep.solvers.length *
    sweep.modes.length *
    sweep.seeds.length;
  if (runs > MAX_RUNS)
    return findings.complain([], `${runs} runs are more than the limit of ${MAX_RUNS} in a sweep; split it`);
  for (const instance of plannedInstances(sweep)) if (!plannedRuns(sweep, instance).next().done) return;
  findings.complain(['exclude'], 'every run is excluded');
}

/** Reads a sweep file and every file that it names. It starts no process. */
export function readSweep(file: string): SweepDefinition {
  const source = readTextFile(file);
  const document = parseDocument(source, file);
  const problem: SweepDefinition['problem'] = (path, cause) => document.problem(path, cause);
  const findings = new Findings(problem);
  const folder = dirname(resolve(file));
  const { value: written, problems } = inspect(document, sweepSchema);
  findings.problems.push(...problems);
  // The model files are worth reading even when another key is wrong.
  const instances = readInstances(
    problems.length > 0 ? soundInstanceEntries(document.value) : (written?.instances ?? []),
    resolve(file),
    findings,
  );
  const solu = written?.references === undefined ? undefined : shownPath(resolve(folder, written.references));
  const references =
    solu === undefined ? undefined : findings.attempt(() => parseSolu(readTextFile(solu), solu));
  if (!written || problems.length > 0) throw new InputError(findings.problems);

  const solvers = checkSolvers(written.solvers, (index, cause) =>
    findings.complain(['solvers', index], cause),
  ).map((solver) => anchored(solver, folder));
  const sweep: SweepDefinition = {
    name: written.name ?? parse(file).name.normalize('NFC'),
    folder,
    source,
    problem,
    ...instances,
    solvers,
    reformulations: written.reformulations,
    epsilons: written.epsilon,
    modes: written.modes,
    seeds: written.seeds,
    exclusions: readExclusions(written.exclude, { ...instances, solvers }, findings.complain),
    limits: { seconds: written.limits.time, memoryBytes: written.limits.memory ?? null },
    tolerances: written.tolerances,
    references: references ?? new Map<string, never>(),
  };
  if (findings.problems.length === 0) checkSize(sweep, findings);
  if (findings.problems.length > 0) throw new InputError(findings.problems);
  return sweep;
}
