const INFINITE: Readonly<Record<string, number>> = { lower: -Infinity, upper: Infinity };

/** Reads a model or a program from JSON, in which an infinite bound is null. */
export const parseWithBounds = <T>(text: string): T =>
  JSON.parse(text, (key, value: unknown) =>
    value === null && Object.hasOwn(INFINITE, key) ? INFINITE[key] : value,
  ) as T;
