const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?`;

const TIME_UNITS: readonly [RegExp, number][] = [
  [/^(s|secs?|seconds?)$/, 1],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, 86_400],
  [/^ms$/, 0.001],
];

/** `300`, `300s`, `5m`, `1h 30m`, `00:05:00` or, as Slurm writes days, `2-00:00:00`. */
export function parseSeconds(value: string | number): number | undefined {
  const text = String(value).trim().toLowerCase();
  if (new RegExp(`^${NUMBER}$`).test(text)) return Number(text);
  // Two fields alone, as in 05:00, could be minutes or hours first.
  const clock = /^(?:(\d+)-)?(\d+):([0-5]\d):([0-5]\d)$/.exec(text);
  if (clock)
    return [86_400, 3600, 60, 1].reduce((sum, unit, field) => sum + unit * Number(clock[field + 1] ?? 0), 0);
  let [seconds, length] = [0, 0];
  for (const [part, amount, name = ''] of text.matchAll(
    new RegExp(String.raw`(${NUMBER})\s*([a-z]+)\s*`, 'gy'),
  )) {
    seconds += Number(amount) * (TIME_UNITS.find(([pattern]) => pattern.test(name))?.[1] ?? NaN);
    length += part.length;
  }
  return length > 0 && length === text.length && Number.isFinite(seconds) ? seconds : undefined;
}

/** `8GB`, `8 GiB` and `8G` are all 8 · 2³⁰ bytes, as in batch systems and solvers. A bare number is refused as ambiguous. */
export function parseBytes(value: string | number): number | undefined {
  const match = new RegExp(String.raw`^(${NUMBER})\s*(?:([kmgt])i?b?|b)$`).exec(
    String(value).trim().toLowerCase(),
  );
  return match
    ? Math.round(Number(match[1]) * 1024 ** (match[2] ? 'kmgt'.indexOf(match[2]) + 1 : 0))
    : undefined;
}
