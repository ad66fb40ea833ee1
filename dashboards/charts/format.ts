import { MISSING, rounded } from '../../analysis/wording.js';

/** An objective or a bound, to ten significant digits. */
export const precise = (value: number | null): string =>
  value === null ? MISSING : String(Number(value.toPrecision(10)));

export const percent = (share: number | null): string =>
  share === null ? MISSING : `${rounded(100 * share)}%`;

export function tickText(value: number): string {
  const size = Math.abs(value);
  const short = Number(value.toPrecision(10));
  const text = size !== 0 && (size < 1e-3 || size >= 1e6) ? short.toExponential() : String(short);
  return text.replace('e+', 'e');
}

export function duration(seconds: number): string {
  if (seconds < 90) return `${Math.round(seconds)} s`;
  if (seconds < 5400) return `${Math.round(seconds / 60)} min`;
  return seconds < 172_800 ? `${(seconds / 3600).toFixed(1)} h` : `${(seconds / 86_400).toFixed(1)} days`;
}

export function bytesText(bytes: number | null): string {
  if (bytes === null) return MISSING;
  if (bytes < 1e3) return `${bytes} B`;
  const [unit, size] = bytes < 1e6 ? ['kB', 1e3] : bytes < 1e9 ? ['MB', 1e6] : ['GB', 1e9];
  return `${rounded(bytes / size)} ${unit}`;
}

export const timeLabel = (countBuilding: boolean): string =>
  countBuilding ? 'Time with building (s)' : 'Time (s)';
