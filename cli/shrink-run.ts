import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Point } from '../client/shrink/model-file.js';
import { readWitness, storedPoints } from '../client/shrink/points.js';
import { checkReportFolder, readEarlierReport } from '../client/shrink/report-folder.js';
import { BLAME_SENTENCES } from '../client/shrink/report.js';
import { shrink, type ShrinkProgress, type Shrunk } from '../client/shrink/shrink.js';
import { readInstance } from '../gdp/instance.js';
import type { ModelSize } from '../gdp/shrink/index.js';
import { withExistingServices } from '../infra/services.js';
import { closeSolvers } from '../solvers/solve.js';
import type { Artifact } from '../store/artifacts.js';
import { readRun as readStoredRun } from '../store/dispatch/attempts.js';
import { findCodeFile } from '../store/plan/builds.js';
import { type RunVerdict, readRunVerdict } from '../results/run-verdict.js';
import { readOrLoss } from '../store/lost-file.js';
import type { Store } from '../store/remove-sweep.js';
import * as fields from '../sweep/fields.js';
import { formatDuration } from '../support/format.js';
import { bundleOf } from '../user-code/spec.js';
import { EnvironmentError, InputError } from '../support/errors.js';
import { flagValue } from './flags.js';
import { interruption } from './interruption.js';
import { count, type OutputOptions, print, say, table } from './output.js';
import { jobFromStore } from './solve/read-job.js';

export interface ShrinkOptions extends OutputOptions {
  readonly out: string;
  readonly budget: string;
  readonly witness?: string;
  readonly resume?: boolean;
}

/** Where the output is not a terminal, a line is added this often at most. */
const LOG_INTERVAL_MS = 10_000;
const CLEAR_LINE = '\r\x1b[K';

function progressPrinter(): (progress: ShrinkProgress) => void {
  let printedAt = -Infinity;
  return ({ step, size, trials, secondsLeft }) => {
    const best = `${count(size.rows, 'row')}, ${count(size.variables, 'variable')}, ${count(size.terms, 'term')}`;
    const line = `${best}; ${count(trials, 'trial')}, ${formatDuration(secondsLeft)} left; ${step}`;
    if (process.stderr.isTTY)
      process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
    else if (performance.now() - printedAt >= LOG_INTERVAL_MS) {
      printedAt = performance.now();
      say(line);
    }
  };
}

/** Names the file, if the store has lost one without which the run cannot be repeated. */
async function requireInputs({ database, artifacts }: Store, runId: number): Promise<void> {
  const { model, columnNames, userReformulation } = (await readStoredRun(database, runId)) ?? {};
  const files = [model ?? [], columnNames ?? []].flat();
  for (const [name, hash] of Object.entries(userReformulation ? bundleOf(userReformulation).files : {})) {
    const file = await findCodeFile(database, hash);
    if (file) files.push({ ...file, name });
  }
  for (const file of files) {
    const content = await readOrLoss(artifacts, file);
    if ('cause' in content)
      throw new EnvironmentError(`run ${runId} cannot be repeated, as its ${file.name} ${content.cause}`);
  }
}

/** A store that gives a lost point as an empty file, which holds no point, since another may serve as the witness. */
function skippingLostPoints({ database, artifacts }: Store): Store {
  async function get(file: Artifact): Promise<Buffer> {
    const content = await readOrLoss(artifacts, file);
    if (!('cause' in content)) return content;
    say(`note: the point in ${file.key} cannot serve as a witness, as the file ${content.cause}`);
    return Buffer.alloc(0);
  }
  return { database, artifacts: { ...artifacts, get } };
}

function readRun(
  runId: number,
  { witness, resume }: ShrinkOptions,
): Promise<{ run: RunVerdict; points: Point[] }> {
  return withExistingServices(['database', 'artifacts'], async (store) => {
    const run = await readRunVerdict(store.database, runId);
    if (!run) throw new InputError({ cause: `no sweep here has a run ${runId}` });
    if (!run.wrong && run.verdict !== 'disputed' && witness === undefined && !resume) {
      throw new InputError({
        cause: `the verdict of run ${runId} is ${run.verdict}, so there is no wrong answer to shrink; if you know a better point, give it with --witness`,
      });
    }
    await requireInputs(store, runId);
    return { run, points: await storedPoints(skippingLostPoints(store), run) };
  });
}

function shrunkText(
  { evidence, blame, before, after, trials, seconds, ended }: Shrunk,
  folder: string,
): string {
  const sizes = (Object.keys(before) as (keyof ModelSize)[]).filter((key) => before[key] > 0);
  const rows = sizes.map((key) => [key, String(before[key]), String(after[key])]);
  const end =
    ended === 'minimal'
      ? 'no single reduction keeps the fault'
      : 'the budget is spent; --resume goes on from here';
  return [
    table([['', 'before', 'after'], ...rows], 1),
    '',
    evidence,
    BLAME_SENTENCES[blame],
    `After ${count(trials, 'trial')} in ${formatDuration(seconds)}, ${end}.`,
    `Report: ${join(folder, 'README.md')}`,
  ].join('\n');
}

export async function shrinkRun(runId: number, options: ShrinkOptions): Promise<void> {
  const budgetSeconds = flagValue('--budget', fields.duration, options.budget);
  checkReportFolder(options.out);
  const earlier = options.resume ? readEarlierReport(options.out, runId) : undefined;
  const { run, points: storedOnes } = await readRun(runId, options);
  const { model, settings: stored } = await jobFromStore(runId);
  const { source, points } = earlier ?? { source: model, points: storedOnes };
  const settings = { ...stored, tolerances: { ...stored.tolerances, check: run.checkTolerance } };
  const instance = readInstance(source.bytes, source.fileName, { ...source, anyFormat: true });
  if (options.witness !== undefined && instance.model)
    points.push(readWitness(options.witness, instance.model, run.checkTolerance));

  const { solver, reformulation, solverVersion } = run;
  const names = { run: runId, instance: run.instance, solver, reformulation, solverVersion };
  const signal = interruption();
  const request = {
    names,
    source,
    instance,
    settings,
    points,
    folder: options.out,
    budgetSeconds,
    signal,
    earlier: earlier?.summary,
  };
  let shrunk: Shrunk;
  try {
    shrunk = await shrink({ ...request, onProgress: progressPrinter() }).finally(() => {
      if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
    });
  } catch (error) {
    if (!signal.aborted) throw error;
    if (existsSync(join(options.out, 'README.md'))) say(`The best report so far is in ${options.out}.`);
    throw signal.reason;
  } finally {
    await closeSolvers();
  }
  print(options, { ...shrunk, folder: options.out }, shrunkText(shrunk, options.out));
}
