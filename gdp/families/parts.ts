/** What the families share. */
import { InputError } from '../../support/errors.js';
import type { Parameter } from './types.js';

const MAX_TERMS = 5_000_000;

export const SEED: Parameter = { kind: 'integer', min: 0, max: 2 ** 31 - 1, default: 1 };

/** 1, 2, ..., count */
export function upTo(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i + 1);
}

/** `x + 2` or `x - 2` */
export function plus(text: string, value: number): string {
  return `${text} ${value < 0 ? '-' : '+'} ${Math.abs(value)}`;
}

export function refuseOversize(name: string, terms: number): void {
  if (terms <= MAX_TERMS) return;
  throw new InputError({
    place: name,
    cause: `it would have ${terms} terms, and the limit is ${MAX_TERMS}`,
  });
}
