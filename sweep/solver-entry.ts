import { readFileSync, statSync } from 'node:fs';
import { isAbsolute, resolve } from 'node:path';
import { z } from 'zod';
import { FORMAT_NAMES } from '../gdp/formats/index.js';
import { checkCommand, findSolver, SOLVER_NAMES } from '../solvers/index.js';
import { sha256 } from '../support/hash.js';
import type { SweepSolver } from './definition.js';
import { label, named, oneOf, pool, refuse, text } from './fields.js';

export const DEFAULT_POOL = 'default';

export const builtInSolver = named('solver', SOLVER_NAMES, (name) => findSolver(name)?.name);

/** To YAML, a bare {model} is a mapping. */
const commandWord = z.preprocess((word, context) => {
  const isMapping = typeof word === 'object' && word !== null && !Array.isArray(word);
  if (isMapping) return refuse(context, `put {${Object.keys(word).join()}} in quotes`);
  return typeof word === 'boolean' ? String(word) : word;
}, text);

const fields = z.strictObject({
  name: label.optional().describe('What tables and figures call it; by default the solver.'),
  solver: named('solver', SOLVER_NAMES, (name) =>
    name === 'command' ? name : findSolver(name)?.name,
  ).optional(),
  options: z
    .record(z.string(), z.union([z.boolean(), z.number(), z.string().regex(/^[^\0]*$/)]))
    .default({})
    .describe("In the solver's own names."),
  command: z
    .array(commandWord, {
      error:
        'expected a list such as [my-solver, "{model}", "{result}"]; a command is started without a shell',
    })
    .min(1)
    .optional()
    .describe('A program and its arguments, with {model}, {result} and {timeLimit} in quotes.'),
  format: oneOf('format', FORMAT_NAMES).optional().describe('The format of {model}; nl by default.'),
  result: oneOf('kind of result', ['json', 'sol'])
    .optional()
    .describe('What the command writes; json by default.'),
  version: label.optional().describe('Part of the identity of its runs. Change it when a command changes.'),
  pool: pool.default(DEFAULT_POOL).describe('Only workers of this pool take its runs.'),
  seats: z
    .int()
    .min(1)
    .max(1_000_000)
    .optional()
    .describe('The most runs of it at once, across all workers and sweeps.'),
});

export const solverEntry = z
  .preprocess((value) => (typeof value === 'string' ? { solver: value } : value), fields)
  .meta({ orName: true })
  .transform((entry, context): SweepSolver => {
    const { options, command, format, result } = entry;
    const solver = entry.solver ?? (command ? 'command' : findSolver(entry.name ?? '')?.name);
    if (!solver) return refuse(context, `give either solver (${SOLVER_NAMES.join(', ')}) or command`);
    if (solver === 'command' && !command) return refuse(context, 'this needs a command', 'solver');
    if (solver === 'command' && !entry.name)
      return refuse(context, 'a command needs a name for tables and figures', 'command');
    const stray =
      solver === 'command' ? undefined : (['command', 'format', 'result'] as const).find((key) => entry[key]);
    if (stray) return refuse(context, `${stray} belongs to a command solver, not to ${solver}`, stray);
    const spec = {
      solver,
      options,
      ...(command && { command, format: format ?? 'nl', result: result ?? 'json' }),
    };
    if (command) for (const cause of checkCommand(spec)) refuse(context, cause, 'command');
    const name = entry.name ?? solver;
    return {
      name,
      spec,
      version: entry.version ?? null,
      pool: entry.pool,
      licence: command ? `command ${name}` : solver,
      seats: entry.seats ?? null,
    };
  });

/** The program, and the script after an interpreter, where they are files. */
function programFiles({ spec }: SweepSolver, folder: string): string[] {
  return (spec.command ?? []).slice(0, 2).filter((word, place) => {
    try {
      return (place > 0 || word.includes('/')) && statSync(resolve(folder, word)).isFile();
    } catch {
      return false;
    }
  });
}

/** Ties a command that lies beside the sweep file to that folder. */
export function anchored(solver: SweepSolver, folder: string): SweepSolver {
  return programFiles(solver, folder).every((file) => isAbsolute(file))
    ? solver
    : { ...solver, spec: { ...solver.spec, folder } };
}

const MAX_HASHED_BYTES = 200 * 2 ** 20;

/** Changes when a command's program does. Null where there is no file to look at. */
export function programHash(solver: SweepSolver, folder: string): string | null {
  try {
    const files = programFiles(solver, folder).map((file) => resolve(folder, file));
    const hashes = files
      .filter((file) => statSync(file).size < MAX_HASHED_BYTES)
      .map((file) => sha256(readFileSync(file)));
    return hashes.length > 0 ? sha256(hashes.join()) : null;
  } catch {
    return null;
  }
}

/** Two solvers of one name could not be told apart, and a licence has one count of seats. */
export function checkSolvers(
  solvers: readonly SweepSolver[],
  complain: (index: number, cause: string) => void,
): SweepSolver[] {
  return solvers.map((solver, index) => {
    const earlier = solvers.slice(0, index);
    if (earlier.some(({ name }) => name === solver.name))
      complain(index, `two solvers are named "${solver.name}"; give each a name of its own`);
    const seats =
      solvers.find((other) => other.licence === solver.licence && other.seats !== null)?.seats ?? null;
    if (solver.seats !== null && solver.seats !== seats)
      complain(index, `${solver.licence} already has ${seats} seats; they are shared by all its entries`);
    return { ...solver, seats };
  });
}
