export type Warn = (message: string) => void;

/** Passes each message on at most once a minute, however often it comes. */
export function withoutRepeats(warn: Warn): Warn {
  const recent = new Set<string>();
  return (message) => {
    if (recent.has(message)) return;
    recent.add(message);
    setTimeout(() => recent.delete(message), 60_000).unref();
    warn(message);
  };
}
