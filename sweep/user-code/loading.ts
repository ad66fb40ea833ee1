import type { Findings } from '../findings.js';
import type { CodeCollector } from './code-files.js';
import { CodeFailure, inScratchFolder, type ProgramPlace } from './run-program.js';

/** What the steps of loading a sweep's code share. */
export interface Loading {
  readonly collector: CodeCollector;
  readonly findings: Findings;
  /** The version that the sweep's Python code runs with. Empty when it has none. */
  readonly pyomoVersion: string;
  readonly signal?: AbortSignal | undefined;
}

/** Loading only imports a reformulation, which takes seconds. */
export const IMPORT_LIMIT_SECONDS = 300;

export const failureText = ({ message, traceback }: CodeFailure): string =>
  traceback ? `${message}\n${traceback.replace(/^/gm, '  ')}` : message;

/** Runs the user's code in their own folder. Its failure becomes a finding at `path`. */
export async function runInUsersFolder<T>(
  { collector, findings, signal }: Loading,
  path: (string | number)[],
  limitSeconds: number,
  use: (place: ProgramPlace) => Promise<T>,
): Promise<T | undefined> {
  const limits = { seconds: limitSeconds, memoryBytes: null };
  try {
    return await inScratchFolder((work) => use({ folder: collector.folder, work, limits, signal }));
  } catch (error) {
    if (!(error instanceof CodeFailure)) throw error;
    findings.complain(path, failureText(error));
    return undefined;
  }
}

/** `models.py:build` with its file as a path from the sweep file's folder, where the file's copy will lie. */
export const relativeSource = (source: string, collector: CodeCollector): string =>
  source.replace(/^.+\.py(?=(:[^/:]+)?$)/s, (file) => collector.pathOf(file));
