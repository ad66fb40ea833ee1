import { startSha256 } from './hash.js';

export interface Random {
  /** Uniform on [0, 1), with 53 random bits. */
  next(): number;
  uniform(lower: number, upper: number): number;
  /** Both ends are included. */
  integer(min: number, max: number): number;
}

/**
 * Doty-Humphrey's SFC32, started from the SHA-256 of the seed, so that near seeds give unrelated streams.
 * Generated instances depend on every bit of it: it must never change.
 */
export function seededRandom(seed: string | number): Random {
  const digest = startSha256().update(String(seed)).digest();
  let [a, b, c, counter] = [0, 4, 8, 12].map((at) => digest.readInt32BE(at)) as [
    number,
    number,
    number,
    number,
  ];

  function word(): number {
    const output = (a + b + counter) | 0;
    counter = (counter + 1) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + output) | 0;
    return output >>> 0;
  }

  const next = (): number => ((word() >>> 5) * 0x4000000 + (word() >>> 6)) / 0x20000000000000;
  return {
    next,
    uniform: (lower, upper) => lower + (upper - lower) * next(),
    integer: (min, max) => min + Math.floor((max - min + 1) * next()),
  };
}
