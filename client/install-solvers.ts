import { adapterFor } from '../solvers/index.js';
import type { SolverSpec } from '../solvers/types.js';
import type { SweepDefinition } from '../sweep/definition.js';
import { DEFAULT_POOL } from '../sweep/solver-entry.js';

/**
 * Installs the pinned solvers that this machine's worker will need, and gives one entry for each. A failure here
 * is one clear error, where the worker would meet it again on every run.
 */
export async function installSolvers({ solvers }: SweepDefinition): Promise<SolverSpec[]> {
  const installable = solvers.filter(
    ({ spec, pool }) => pool === DEFAULT_POOL && adapterFor(spec).pinnedVersion,
  );
  const specs = [...new Map(installable.map(({ spec }) => [spec.solver, spec])).values()];
  for (const spec of specs) await adapterFor(spec).library?.();
  return specs;
}
