/** Tells whether a sweep's results still describe the user's programs as they now are. */
import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { StoredReformulation } from '../store/plan/builds.js';
import type { Session } from '../store/database.js';
import {
  listMeasuredCommands,
  listUserReformulations,
  type MeasuredCommand,
} from '../store/plan/measured-programs.js';
import { fileHash, isFile, programHash } from '../user-code/program-files.js';
import { bundleOf } from '../user-code/spec.js';

export interface ChangedProgram {
  readonly axis: 'solver' | 'reformulation';
  readonly name: string;
  readonly cause: string;
}

/** A machine that lacks the program goes by the program as it was last submitted. */
function commandChange({ spec, commandFolder, submittedHash, results }: MeasuredCommand): string | undefined {
  const isHere = commandFolder !== null && existsSync(commandFolder);
  const current = (isHere ? programHash(spec.command, commandFolder) : null) ?? submittedHash;
  const counts = Object.entries(results);
  if (current === null)
    return counts.length > 1 ? 'its program changed between its runs; measure again with --fresh' : undefined;
  const stale = counts.reduce((sum, [hash, count]) => sum + (hash === current ? 0 : count), 0);
  if (stale === 0) return undefined;
  return `its program has changed since ${stale === 1 ? 'one of its runs was' : `${stale} of its runs were`} measured; change its version, or run the sweep with --fresh`;
}

function reformulationChange({ spec, folder }: StoredReformulation): string | undefined {
  if (!existsSync(folder)) return undefined;
  const base = realpathSync(folder);
  for (const [path, hash] of Object.entries(bundleOf(spec).files)) {
    const file = resolve(base, path);
    if (!isFile(file)) return `${path} is gone; run the sweep again`;
    if (fileHash(file) !== hash) return `${path} has changed; run the sweep again`;
  }
  const isReplaced =
    spec.kind === 'command' &&
    typeof spec.installed === 'string' &&
    (programHash(spec.command, base) ?? spec.installed) !== spec.installed;
  return isReplaced ? 'its program has changed; run the sweep again' : undefined;
}

export async function changedCommands(database: Session, sweepId: number): Promise<ChangedProgram[]> {
  return (await listMeasuredCommands(database, sweepId)).flatMap((command): ChangedProgram[] => {
    const cause = commandChange(command);
    return cause ? [{ axis: 'solver', name: command.name, cause }] : [];
  });
}

export async function changedPrograms(database: Session, sweepId: number): Promise<ChangedProgram[]> {
  const reformulations = new Map<string, ChangedProgram>();
  for (const { name, ...stored } of await listUserReformulations(database, sweepId)) {
    const cause = reformulations.has(name) ? undefined : reformulationChange(stored);
    if (cause) reformulations.set(name, { axis: 'reformulation', name, cause });
  }
  return [...(await changedCommands(database, sweepId)), ...reformulations.values()];
}
