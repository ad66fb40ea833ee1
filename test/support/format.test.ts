import { expect, it } from 'vitest';
import { formatDuration, formatSize } from '../../support/format.js';
import { parseBytes, parseSeconds } from '../../sweep/units.js';

it.each([
  ['8GB', '8 GiB'],
  ['200MB', '200 MiB'],
  ['1536M', '1.5 GiB'],
  ['1023B', '1023 B'],
  ['0B', '0 B'],
])('shows the size %s as %s, which reads as the same', (typed, shown) => {
  expect(formatSize(parseBytes(typed))).toBe(shown);
  expect(parseBytes(shown)).toBe(parseBytes(typed));
});

it.each([
  [45, '45s'],
  [200, '3m 20s'],
  [273_600, '3d 4h'],
])('shows %i seconds as %s, which reads as the same', (seconds, shown) => {
  expect(formatDuration(seconds)).toBe(shown);
  expect(parseSeconds(shown)).toBe(seconds);
});
