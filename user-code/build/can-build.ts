import type { Limits } from '../../solvers/types.js';
import { findProgram } from '../../support/tools/find-program.js';
import { ownPyomoVersion, PINNED_PYOMO_VERSION } from '../python/packages.js';
import { bundleOf, defaultBuildSeconds, type ReformulationSpec } from '../spec.js';

/** The longest that building may take before the solver starts. 0 for a built-in reformulation. */
export function buildLimitSeconds(run: {
  readonly limits: Limits;
  readonly userReformulation?: ReformulationSpec | null;
}): number {
  const { limits, userReformulation: spec } = run;
  return spec ? (spec.buildSeconds ?? defaultBuildSeconds(limits.seconds)) : 0;
}

/** Why this machine should leave a reformulation's runs to other workers; null when it can build them. */
export async function whyCannotBuild(spec: ReformulationSpec): Promise<string | null> {
  if (spec.kind === 'command') {
    const [program = ''] = spec.command;
    const travels = program.includes('/') && !program.startsWith('/');
    return travels || findProgram(program)
      ? null
      : `the run needs the program "${program}", which this worker lacks`;
  }
  if (spec.kind !== 'pyomo' || spec.pyomoVersion === PINNED_PYOMO_VERSION) return null;
  const own = await ownPyomoVersion(bundleOf(spec));
  return own === spec.pyomoVersion
    ? null
    : `the run needs Pyomo ${spec.pyomoVersion}, and this worker has ${own ?? 'none'}; set HULLSWEEP_PYTHON to a Python with that version`;
}
