import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readInstance } from '../gdp/instance.js';
import { modelEvidence } from '../gdp/model-evidence.js';
import { DEFAULT_TOLERANCES } from '../solvers/types.js';
import { sha256 } from '../support/hash.js';
import { judgeAlone, type Judgement } from './lone-verdict.js';
import * as tasks from './model-tasks.js';
import { performRun, type PerformedRun, type RunSettings } from './perform-run.js';

const DEFAULTS: Omit<RunSettings, 'reformulation'> = {
  epsilon: null,
  spec: { solver: 'scip', options: {} },
  commandFolder: null,
  mode: 'solve',
  seed: 0,
  limits: { seconds: 300, memoryBytes: null },
  tolerances: DEFAULT_TOLERANCES,
};

/** One checked run in this process, with no service. */
export async function solveOnce(
  model: { readonly fileName: string; readonly bytes: Uint8Array },
  settings: Pick<RunSettings, 'reformulation'> & Partial<RunSettings>,
  signal?: AbortSignal,
): Promise<PerformedRun & Judgement> {
  const run = { ...DEFAULTS, ...settings };
  const workFolder = await mkdtemp(join(tmpdir(), 'hullsweep-solve-'));
  try {
    const performed = await performRun(run, { ...model, id: sha256(model.bytes) }, tasks, workFolder, signal);
    const { measurement } = performed;
    if (measurement.status === 'error') return { ...performed, ...judgeAlone(measurement, run) };
    const { sense, model: parsed } = readInstance(model.bytes, model.fileName);
    return { ...performed, ...judgeAlone(measurement, run, { sense, ...modelEvidence(parsed) }) };
  } finally {
    await rm(workFolder, { recursive: true, force: true });
  }
}
