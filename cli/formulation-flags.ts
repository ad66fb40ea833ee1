import { Option, type Command } from 'commander';
import type { DisjunctRowKinds } from '../gdp/model.js';
import { InputError } from '../support/errors.js';
import { unknownName } from '../support/nearest-name.js';
import { say } from './output.js';

export interface FormulationFlags {
  readonly reformulation?: string;
  /** The same flag under its other name. */
  readonly method?: string;
  readonly epsilon?: string;
}

/** Written out, since the help must not wait for the reformulations to load. A test holds it against them. */
export const BUILT_IN_NAMES =
  'bigm, bigm-tight, bigm-probe, binary-mult, hull, hull-simplified, gehr, cehr, cehr-factorized, cehr-squared, cehr-sqrt, cehr-squared-aux, cehr-sqrt-aux, none';

export const MODEL_HELP =
  'a gdp/1 model; an .nl, .lp, .mps, .osil or .qplib file; or a Pyomo function, as in models.py:build';

export const OWN_REFORMULATION_HELP = `
--reformulation also takes your own: ours.js, plugin.py:function, or an entry as in a sweep file,
such as '{pyomo: gdp.mbigm, options: {solver: scip_direct}}'.`;

export function addFormulationFlags(command: Command): Command {
  return command
    .option('--reformulation <name>', `${BUILT_IN_NAMES} (default: bigm; none for a solver file)`)
    .addOption(new Option('--method <name>', 'the same as --reformulation').conflicts('reformulation'))
    .option('--epsilon <e>', 'ε of the perspective approximation (default: 1e-4)');
}

export const chosenName = (flags: FormulationFlags): string | undefined =>
  flags.reformulation ?? flags.method;

export const chosenFlag = (flags: FormulationFlags): string =>
  flags.method === undefined ? '--reformulation' : '--method';

/** A file of the user's, or an entry as a sweep file writes it. */
export const namesOwnReformulation = (flags: FormulationFlags): boolean =>
  /^\s*\{|\.[cm]?js$|:[\w.]+$/.test(chosenName(flags) ?? '');

/** ε is null where it does not change the formulation, as in a sweep. */
export async function chooseEpsilon(
  reformulation: { readonly name: string; usesEpsilon(kinds: DisjunctRowKinds): boolean },
  rowKinds: DisjunctRowKinds,
  flags: FormulationFlags,
): Promise<number | null> {
  const epsilon = Number(flags.epsilon ?? (await import('../gdp/reformulations/index.js')).DEFAULT_EPSILON);
  if (!(epsilon > 0 && epsilon < 1))
    throw new InputError({
      place: '--epsilon',
      cause: `expected a number above 0 and below 1, not "${flags.epsilon}"`,
    });
  if (reformulation.usesEpsilon(rowKinds)) return epsilon;
  if (flags.epsilon !== undefined) say(`note: ε does not change ${reformulation.name} on this model`);
  return null;
}

/** One of the built-in reformulations. */
export async function chooseFormulation(
  instance: { readonly flat: unknown; readonly rowKinds: DisjunctRowKinds },
  flags: FormulationFlags,
): Promise<{ reformulation: string; epsilon: number | null }> {
  const { findReformulation, REFORMULATION_NAMES } = await import('../gdp/reformulations/index.js');
  const name = chosenName(flags) ?? (instance.flat ? 'none' : 'bigm');
  const method = findReformulation(name);
  if (!method) {
    const hint = /^(gdp|core|contrib)\./.test(name)
      ? `; for Pyomo's transformation, write '{pyomo: ${name}}'`
      : '';
    throw new InputError({
      place: chosenFlag(flags),
      cause: unknownName('reformulation', name, REFORMULATION_NAMES) + hint,
    });
  }
  return { reformulation: method.name, epsilon: await chooseEpsilon(method, instance.rowKinds, flags) };
}
