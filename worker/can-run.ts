import { LRUCache } from 'lru-cache';
import { findReformulation } from '../gdp/reformulations/index.js';
import { adapterFor, findSolver } from '../solvers/index.js';
import { runMarginSeconds } from '../solvers/run-margin.js';
import type { StoredRun } from '../store/attempts.js';
import { formatDuration } from '../sweep/units.js';

export type Fitness =
  | { readonly solverVersion: string | null }
  /** Why other workers should take the run. */
  | { readonly leave: string }
  /** Nobody is known to have the solver, so its absence here is the result. */
  | { readonly missing: string };

type Probe = { version: string } | { missing: string };

/** Decides whether this worker's result would be the one that a run's identity promises. */
export class FitnessJudge {
  /** Of the solvers that were found here, for machines that submit sweeps without having them. */
  readonly solverVersions: Record<string, string> = {};
  // Short-lived, so that a solver installed or upgraded under a running worker is noticed.
  private readonly probes = new LRUCache<string, Promise<Probe>>({ max: 100, ttl: 60_000 });

  /** `deadline` is when the worker's batch job ends, in milliseconds since the epoch. */
  constructor(private readonly deadline = Infinity) {}

  async judge(run: StoredRun): Promise<Fitness> {
    const version = findReformulation(run.reformulation)?.version;
    if (version !== run.reformulationVersion) {
      return {
        leave: `the run needs version ${run.reformulationVersion} of ${run.reformulation}, and this worker has ${version ?? 'none'}`,
      };
    }
    const secondsLeft = (this.deadline - Date.now()) / 1000;
    if (run.limits.seconds + runMarginSeconds(run.limits.seconds) > secondsLeft) {
      return {
        leave: `a run of up to ${formatDuration(run.limits.seconds)} does not fit in the wall time that this worker has left`,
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
      throw error;
    }
  }
}
