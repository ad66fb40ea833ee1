/** A value, and the state of the store that it was read in. */
export interface Stamped<T> {
  readonly stamp: string;
  readonly value: T;
}

/** After a read, the next one waits this many times as long as it took. A watched sweep so keeps four fifths of its machine. */
export const REST = 4;
const IDLE_MS = 3_600_000;

interface Entry<T> {
  readonly stamp: string;
  readonly value: Promise<T>;
  restsUntil: number;
  readonly expiry: NodeJS.Timeout;
}

export type PacedCache<T> = (
  key: number,
  stamp: string,
  read: (earlier?: T) => Promise<T>,
) => Promise<Stamped<T>>;

/** The timer holds the cache weakly, so that the values of a server that has closed can be freed. */
const expireLater = (entries: WeakRef<Map<number, unknown>>, key: number): NodeJS.Timeout =>
  setTimeout(() => entries.deref()?.delete(key), IDLE_MS).unref();

/** Shares one read among all who ask. During the wait after a read it gives the last value, with that value's stamp. */
export function pacedCache<T>(): PacedCache<T> {
  const entries = new Map<number, Entry<T>>();
  function renew(key: number, stamp: string, read: (earlier?: T) => Promise<T>): Entry<T> {
    const earlier = entries.get(key);
    clearTimeout(earlier?.expiry);
    const start = performance.now();
    const expiry = expireLater(new WeakRef(entries), key);
    const entry = { stamp, value: earlier ? earlier.value.then(read) : read(), restsUntil: Infinity, expiry };
    entries.set(key, entry);
    entry.value.then(
      () => (entry.restsUntil = performance.now() + REST * (performance.now() - start)),
      () => {
        clearTimeout(expiry);
        entries.delete(key);
      },
    );
    return entry;
  }
  return async (key, stamp, read) => {
    const known = entries.get(key);
    const usable = known && (known.stamp === stamp || performance.now() < known.restsUntil);
    const entry = usable ? known : renew(key, stamp, read);
    entry.expiry.refresh();
    return { stamp: entry.stamp, value: await entry.value };
  };
}
