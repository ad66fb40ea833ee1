import { LRUCache } from 'lru-cache';
import { buildLimitSeconds, whyCannotBuild } from '../user-code/build/can-build.js';
import { findReformulation } from '../gdp/reformulations/index.js';
import { adapterFor, findSolver, type Probe } from '../solvers/index.js';
import { runMarginSeconds } from '../solvers/run-margin.js';
import type { StoredRun } from '../store/attempts.js';
import { messageOf } from '../support/errors.js';
import { Fault } from '../support/fault.js';
import { formatDuration } from '../support/format.js';
import { isUserReformulation, USER_REFORMULATION_VERSION } from '../user-code/spec.js';

export type RunDecision =
  /** This worker can run it, with this version of its solver. */
  | { readonly solverVersion: string | null }
  /** Why other workers should take the run. */
  | { readonly leave: string }
  /** Nobody is known to have the solver, so its absence here is the result. */
  | { readonly missing: string };

async function whyCannotReformulate(run: StoredRun): Promise<string | null> {
  const { reformulation, reformulationVersion, userReformulation } = run;
  const isUsers = isUserReformulation(reformulation);
  if (isUsers && !userReformulation)
    return "the run's reformulation came from an archive, which holds no code; run its sweep file";
  const version = isUsers ? USER_REFORMULATION_VERSION : findReformulation(reformulation)?.version;
  if (version !== reformulationVersion) {
    const name = isUsers ? "the support for users' reformulations" : reformulation;
    return `the run needs version ${reformulationVersion} of ${name}, and this worker has ${version ?? 'none'}`;
  }
  return userReformulation ? whyCannotBuild(userReformulation) : null;
}

/** Decides whether this worker's result would be the one that a run's identity promises. */
export class RunChecker {
  /** The versions found here. They are published for machines that submit sweeps without having the solvers. */
  readonly solverVersions: Record<string, string> = {};
  // Short-lived, so that a solver installed or upgraded under a running worker is noticed.
  private readonly probes = new LRUCache<string, Promise<Probe>>({ max: 100, ttl: 60_000 });

  /** `deadline` is when the worker's batch job ends, in milliseconds since the epoch. */
  constructor(private readonly deadline = Infinity) {}

  async canRun(run: StoredRun): Promise<RunDecision> {
    const obstacle = await whyCannotReformulate(run);
    if (obstacle) return { leave: obstacle };
    const runSeconds = run.limits.seconds + buildLimitSeconds(run);
    if (runSeconds + runMarginSeconds(run.limits.seconds) > (this.deadline - Date.now()) / 1000) {
      return {
        leave: `a run of up to ${formatDuration(runSeconds)} does not fit in the wall time that this worker has left`,
      };
    }
    const { solver } = run.spec;
    // A command's version is whatever the sweep file says it is.
    if (solver === 'command') return { solverVersion: run.solverVersion };
    const probe = findSolver(solver)
      ? await this.probe(run)
      : { missing: `this hullsweep has no solver ${solver}` };
    const needs = `the run needs ${solver} ${run.solverVersion}`;
    if ('missing' in probe)
      return run.solverVersion === null ? probe : { leave: `${needs}; here, ${probe.missing}` };
    if (run.solverVersion !== null && run.solverVersion !== probe.version)
      return { leave: `${needs}, and this worker has ${probe.version}` };
    return { solverVersion: probe.version };
  }

  async probe({ spec }: Pick<StoredRun, 'spec'>, install = true): Promise<Probe> {
    const adapter = adapterFor(spec);
    const probing = (install && this.probes.get(spec.solver)) || adapter.probe(spec, { install });
    if (install && !this.probes.has(spec.solver))
      this.probes.set(spec.solver, probing, { ttl: adapter.pinnedVersion ? 0 : undefined });
    try {
      const probe = await probing;
      if ('version' in probe) this.solverVersions[spec.solver] = probe.version;
      return probe;
    } catch (error) {
      this.probes.delete(spec.solver);
      if (error instanceof Fault) throw error;
      throw new Fault('solver', messageOf(error), 'run "hullsweep doctor --install" on that machine');
    }
  }
}
