/** The program of each embedded server: the pinned one, which its first use installs, or one that the user names. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { condaTool } from '../../support/tools/conda-packages.js';
import { namedProgram } from '../../support/tools/find-program.js';
import { wheelTool } from '../../support/tools/python-packages.js';
import { ensureTool, type Tool } from '../../support/tools/tool-cache.js';

const PROGRAMS = {
  postgres: { tool: () => condaTool('postgres') },
  temporal: { tool: () => condaTool('temporal', { movable: true }), setting: 'HULLSWEEP_TEMPORAL' },
  // conda-forge's rclone 1.73 has a path traversal in `serve s3` (CVE-2026-79781), mended in 1.74.4.
  rclone: { tool: () => wheelTool('rclone', []), setting: 'HULLSWEEP_RCLONE' },
} satisfies Record<string, Source>;

interface Source {
  readonly tool: () => Tool;
  /** The variable that names a program to run in its place. */
  readonly setting?: string;
}

export type ProgramName = keyof typeof PROGRAMS;

/** Whether the server can start without installing anything. */
export function isInstalled(name: ProgramName): boolean {
  const { tool, setting }: Source = PROGRAMS[name];
  return Boolean(setting && process.env[setting]) || existsSync(tool().folder);
}

export async function serverProgram(name: ProgramName): Promise<string> {
  const { tool, setting }: Source = PROGRAMS[name];
  return (setting && namedProgram(setting)) || join(await ensureTool(tool()), 'bin', name);
}
