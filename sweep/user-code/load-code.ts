/** Runs the code that a sweep names: builders build their models, and reformulations are imported and checked. */
import { realpathSync } from 'node:fs';
import type { SweepReformulation } from '../definition.js';
import type { Findings } from '../findings.js';
import type { InstanceEntry } from '../instance-entry.js';
import type { LoadedCode } from '../read-sweep.js';
import type { ReformulationEntry, UserMethod } from '../reformulation-entry.js';
import { CodeCollector } from './code-files.js';
import { builderTask, readBuiltInstances, type BuilderTask } from './load-builders.js';
import {
  loadCommand,
  loadModule,
  readTransformations,
  transformationJobs,
  type UserEntry,
} from './load-reformulations.js';
import { IMPORT_LIMIT_SECONDS, runInUsersFolder, type Loading } from './loading.js';
import { loadPython } from './python-job.js';
import { ownPyomoVersion, PINNED_PYOMO_VERSION } from './python.js';
import { reformulationId } from './spec.js';

export interface NamedCode {
  readonly folder: string;
  readonly instances: readonly InstanceEntry[];
  readonly reformulations: readonly ReformulationEntry[];
  readonly buildSeconds: number | null;
}

/** A builder takes as long as it takes: it runs in front of the user, who can interrupt it. */
const BUILDER_LIMIT_SECONDS = 365 * 86_400;

function userEntries<Kind extends UserMethod['kind']>(
  kind: Kind,
  { reformulations, buildSeconds }: NamedCode,
): UserEntry<Kind>[] {
  return reformulations.flatMap(({ method, variants }, entryIndex) =>
    method.kind === kind
      ? {
          method: method as UserEntry<Kind>['method'],
          variants: variants.map((variant) => ({ ...variant, entryIndex })),
          path: ['reformulations', entryIndex],
          buildSeconds,
        }
      : [],
  );
}

/** One Python process does it all, so that Pyomo is imported once. */
async function loadPyomoCode(
  builders: readonly BuilderTask[],
  entries: readonly UserEntry<'pyomo'>[],
  loading: Loading,
): Promise<Omit<LoadedCode, 'code'> | undefined> {
  const path = builders[0]?.path ?? entries[0]?.path;
  if (!path) return undefined;
  const job = {
    builders: builders.map((task) => task.job),
    transformations: entries.flatMap((entry) => transformationJobs(entry, loading)),
  };
  const limit = builders.length > 0 ? BUILDER_LIMIT_SECONDS : IMPORT_LIMIT_SECONDS;
  return runInUsersFolder(loading, path, limit, async (place) => {
    const answer = await loadPython(job, loading.pyomoVersion, place);
    const unread = [...answer.transformations];
    return {
      built: builders.flatMap((task, index) =>
        readBuiltInstances(task, answer.builders[index] ?? { instances: [] }, entries.length > 0, loading),
      ),
      userReformulations: entries.flatMap((entry) =>
        readTransformations(entry, unread.splice(0, entry.variants.length), loading),
      ),
    };
  });
}

/** Two names for one reformulation would be one run in two rows. */
function checkDistinct(reformulations: readonly SweepReformulation[], findings: Findings): void {
  const names = new Map<string, string>();
  for (const reformulation of reformulations) {
    const id = 'spec' in reformulation ? reformulationId(reformulation.spec) : reformulation.name;
    const twin = names.get(id);
    if (twin !== undefined)
      findings.complain(
        ['reformulations', reformulation.entryIndex],
        `${reformulation.name} is the same reformulation as ${twin}; to measure both, give one a version`,
      );
    names.set(id, reformulation.name);
  }
}

/** Rejects with an `InputError` if `findings` holds a problem by the end. */
export async function loadCode(
  named: NamedCode,
  findings: Findings,
  signal?: AbortSignal,
): Promise<LoadedCode> {
  const transformations = userEntries('pyomo', named);
  const usesPyomo = transformations.length > 0 || named.instances.some((entry) => 'target' in entry);
  const pyomoVersion = usesPyomo ? ((await ownPyomoVersion()) ?? PINNED_PYOMO_VERSION) : '';
  const loading = {
    collector: new CodeCollector(realpathSync(named.folder)),
    findings,
    pyomoVersion,
    signal,
  };
  const builders = named.instances.flatMap((entry, index) =>
    'target' in entry ? builderTask(entry, index, loading) : [],
  );

  const fromPython = await loadPyomoCode(builders, transformations, loading);
  const userReformulations = [
    ...(fromPython?.userReformulations ?? []),
    ...userEntries('command', named).flatMap((entry) => loadCommand(entry, loading)),
  ];
  for (const entry of userEntries('module', named))
    userReformulations.push(...(await loadModule(entry, loading)));
  checkDistinct(userReformulations, findings);
  findings.throwIfAny();
  return { built: fromPython?.built ?? [], userReformulations, code: loading.collector.contents };
}
