import { despiteOutages } from '../../infra/outages.js';
import { ALL_SERVICES, withServices } from '../../infra/services.js';
import { adapterFor } from '../../solvers/index.js';
import type { SolverSpec } from '../../solvers/types.js';
import type { Sweep } from '../../store/sweeps.js';
import { checkSolverOptions } from '../../sweep/check-options.js';
import type { SweepDefinition } from '../../sweep/definition.js';
import { DEFAULT_POOL } from '../../sweep/solver-entry.js';
import { interruption } from '../interruption.js';
import { say } from '../output.js';
import type { RunOptions } from './options.js';

function installableSolvers({ solvers }: SweepDefinition): SolverSpec[] {
  const installable = solvers.filter(
    ({ spec, pool }) => pool === DEFAULT_POOL && adapterFor(spec).pinnedVersion,
  );
  return [...new Map(installable.map(({ spec }) => [spec.solver, spec])).values()];
}

export async function runSweep(definition: SweepDefinition, options: RunOptions): Promise<void> {
  // Here a solver that fails to install or load is one clear error; left to the worker, it would be retried without end.
  const solvers = options.slots === 0 ? [] : installableSolvers(definition);
  for (const spec of solvers) await adapterFor(spec).library?.();
  await checkSolverOptions(definition);
  const signal = interruption();
  await withServices(
    ALL_SERVICES,
    async (services, [{ submitSweep }, { attend }, { detach }]) => {
      async function submit(): Promise<Sweep> {
        const { sweepId, warnings } = await despiteOutages(
          'store the plan',
          () => submitSweep(services, definition, { fresh: options.fresh, signal }),
          { signal },
        );
        for (const warning of warnings) say(`note: ${warning}`);
        return { id: sweepId, name: definition.name, state: 'running' };
      }
      if (options.detach) await detach(services, await submit(), options);
      else await attend(services, submit, options, signal);
    },
    () =>
      Promise.all([
        import('../../client/submit/submit-sweep.js'),
        import('./attend.js'),
        import('./detach.js'),
        Promise.all(solvers.map((spec) => adapterFor(spec).probe(spec, { install: true }))),
      ]),
  );
}
