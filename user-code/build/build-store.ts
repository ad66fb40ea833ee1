/** Where a run finds the files of a user's reformulation, and what that has already built. */
export interface BuildStore {
  /** A file that a spec lists, by its SHA-256. */
  readFile(hash: string): Promise<Uint8Array>;
  recall(buildId: string): Promise<Uint8Array | undefined>;
  /** Gives the build to use. That is another worker's if it came first, so that all solvers get the same file. */
  remember(buildId: string, instanceId: string, build: Uint8Array): Promise<Uint8Array>;
}

/** For runs outside a sweep, which store nothing. `files` holds every file of the spec. */
export const unstoredBuilds = (files: ReadonlyMap<string, Uint8Array>): BuildStore => ({
  readFile: (hash) => Promise.resolve(files.get(hash) as Uint8Array),
  recall: () => Promise.resolve(undefined),
  remember: (_buildId, _instanceId, build) => Promise.resolve(build),
});
