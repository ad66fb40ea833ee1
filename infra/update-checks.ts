import type { ArtifactStore } from '../store/artifacts.js';
import type { Database } from '../store/database.js';
import { hasOutdatedChecks } from '../store/outdated-checks.js';
import { causeOf } from '../support/errors.js';

interface OpenStore {
  readonly artifacts: ArtifactStore;
  close(): Promise<void>;
}

/**
 * Lets the results of an earlier release be judged by today's check. The S3 store is opened only if there are any.
 * A failure leaves their earlier checks in place, and the next command tries again.
 */
export async function updateChecks(database: Database, openStore: () => Promise<OpenStore>): Promise<void> {
  let store: OpenStore | undefined;
  try {
    if (!(await hasOutdatedChecks(database))) return;
    console.error(
      'Checking the points that an earlier hullsweep stored. This happens once, and solves nothing.',
    );
    const { checkStoredAgain } = await import('../store/check-again.js');
    store = await openStore();
    await checkStoredAgain({ database, artifacts: store.artifacts });
  } catch (error) {
    console.error(`warning: some verdicts rest on the check of an earlier hullsweep: ${causeOf(error)}`);
  } finally {
    await store?.close();
  }
}
