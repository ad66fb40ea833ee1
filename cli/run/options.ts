import type { OutputOptions } from '../output.js';

export interface RunOptions extends OutputOptions {
  readonly slots?: number;
  readonly fresh?: boolean;
  readonly detach?: boolean;
  /** This process is the one that `--detach` left behind, and its argument is the sweep's name. */
  readonly followStored?: boolean;
}
