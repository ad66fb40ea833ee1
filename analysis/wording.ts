// Words and numbers that the page, the report and the terminal share.

export const MISSING = '–';

export const numberText = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

export const counted = (count: number, noun: string): string =>
  `${numberText(count)} ${noun}${count === 1 ? '' : 's'}`;

/** Three significant digits, and whole numbers from 100 up. */
export function rounded(value: number | null): string {
  if (value === null) return MISSING;
  if (value === 0) return '0';
  if (Math.abs(value) >= 99.95 && Math.abs(value) < 1e7) return value.toFixed(0);
  return Math.abs(value) < 1e-3 || Math.abs(value) >= 1e7 ? value.toExponential(1) : value.toPrecision(3);
}

export const pValueText = (p: number | null): string =>
  p !== null && p > 0 && p < 1e-15 ? '< 1e-15' : rounded(p);

/** `2026-03-01 14:05`, from a time in ISO 8601. */
export const minuteText = (time: string): string => time.slice(0, 16).replace('T', ' ');

export const intervalText = (interval: readonly [number, number] | null | undefined): string =>
  interval?.map(rounded).join(' to ') ?? MISSING;

/** `a, b and c`, with semicolons where an item has a comma of its own. */
export function listText(items: readonly string[]): string {
  const separator = items.some((item) => item.includes(', ')) ? '; ' : ', ';
  return [items.slice(0, -1).join(separator), ...items.slice(-1)].filter(Boolean).join(' and ');
}

export const capitalized = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** Drops the sentences whose condition does not hold. */
export const sentences = (...candidates: readonly (string | false | null | undefined)[]): string[] =>
  candidates.filter((sentence) => typeof sentence === 'string');
