import type { Sense } from './model.js';

/** A model file that has not been parsed yet. */
export interface ModelSource {
  /** The hash of its content. */
  readonly id: string;
  /** Its ending says how to read the bytes. */
  readonly fileName: string;
  readonly bytes: Uint8Array;
  /** The `.col` file of a `.nl` model. */
  readonly columnNames?: Uint8Array | undefined;
  /** Needed only for a file that hullsweep does not read. */
  readonly sense?: Sense | undefined;
}
