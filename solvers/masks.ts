/** Keeps secret values out of what users' code prints, because logs and reasons are stored and archived. */
import { secretsOf, type Variables } from './environment.js';

export interface Mask {
  /** A regular expression that JavaScript and Python read alike. It has no capturing group. */
  readonly pattern: string;
  /** The length of its match in UTF-8. */
  readonly bytes: number;
  readonly replacement: string;
}

/** A shorter value, such as `1` or `true`, is all over any log, and is masked only after its name. */
const MIN_SECRET_LENGTH = 6;

/** A value is also printed inside JSON or Python's `repr`, and a file's content a line at a time. */
function spellingsOf(value: string): string[] {
  const all = [value, JSON.stringify(value).slice(1, -1), ...value.split('\n').map((line) => line.trim())];
  return [...new Set(all)].filter(({ length }) => length >= MIN_SECRET_LENGTH);
}

function maskOf(text: string, replacement: string): Mask {
  const literal = text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  // Masking a part of a longer number would leave another number for the sweep's metrics to read.
  const pattern = /^[\d.]+$/.test(text) ? String.raw`(?<![\d.])${literal}(?!\.?\d)` : literal;
  return { pattern, bytes: Buffer.byteLength(text), replacement };
}

/** The longest come first, so that a secret which holds another is masked whole. */
export function masksOf(variables: Variables): Mask[] {
  return Object.entries(secretsOf(variables))
    .filter(([, value]) => value !== '')
    .flatMap(([name, value]) => [
      maskOf(`${name}=${value}`, `${name}=[${name}]`),
      ...spellingsOf(value).map((text) => maskOf(text, `[${name}]`)),
    ])
    .sort((a, b) => b.bytes - a.bytes);
}

/** For text that reaches hullsweep in a file. The supervisor masks the log as it comes. */
export function masked(text: string, variables: Variables): string {
  const masks = masksOf(variables);
  if (masks.length === 0) return text;
  const anyMask = new RegExp(masks.map(({ pattern }) => `(${pattern})`).join('|'), 'g');
  return text.replace(
    anyMask,
    (match, ...groups: unknown[]) => masks[groups.indexOf(match)]?.replacement ?? '',
  );
}
