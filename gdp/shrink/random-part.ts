import type { Model } from '../model.js';
import type { Values } from './model-parts.js';
import type { Reduction } from './reduction.js';
import { dropDisjunctions, dropDisjuncts, dropRows } from './structure.js';

/** Each reduction, with the range from which the share of its parts to take is drawn. */
const SHARES: readonly [Reduction, min: number, max: number][] = [
  [dropDisjuncts, 0.6, 0.95],
  [dropDisjunctions, 0, 0.5],
  [dropRows, 0.1, 0.9],
];

/** A small random part of the model, in which the point stays feasible. `random` gives numbers in [0, 1). */
export function randomPart(model: Model, point: Values, random: () => number): Model {
  const byName = new Map(model.variables.map(({ name }, index) => [name, point[index]!]));
  return SHARES.reduce((part, [reduction, min, max]) => {
    const share = min + (max - min) * random();
    const values = part.variables.map(({ name }) => byName.get(name)!);
    return reduction.apply(part, values, () => random() < share);
  }, model);
}
