import type { ArtifactStore } from '../../store/artifacts.js';
import type { Database } from '../../store/database.js';

/** What the page's server reads from. */
export interface Stores {
  readonly database: Database;
  readonly artifacts: ArtifactStore;
}
