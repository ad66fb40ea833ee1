/** A watched sweep keeps four fifths of its machine, because each read is followed by a rest this many times as long. */
const REST = 4;
/** A read that waited through an outage must not hold up the next for long. */
const MAX_REST_MS = 10_000;

/** When a read that began at `start`, and has just ended, may be repeated. */
export const endOfRest = (start: number): number =>
  performance.now() + Math.min(REST * (performance.now() - start), MAX_REST_MS);

/** Shares one read among all who ask while it is under way, or during the rest after it. */
export function paced<T>(read: () => Promise<T>): () => Promise<T> {
  let last: Promise<T>;
  let restsUntil = -Infinity;
  return () => {
    const start = performance.now();
    if (start < restsUntil) return last;
    restsUntil = Infinity;
    return (last = read().finally(() => (restsUntil = endOfRest(start))));
  };
}
