import type { Model } from '../model.js';
import type { Values } from './model-parts.js';

/**
 * A way to make a model smaller or plainer, in many parts that can be taken separately.
 *
 * `apply` calls `take` once for each part, and changes the parts for which it gives true. The number and the order of
 * the calls do not depend on the answers, so a search can name a part by its number. A point that is feasible in
 * the model stays feasible in the result, for the variables that are left.
 */
export interface Reduction {
  /** What it does, for a progress line: "dropping rows". */
  readonly name: string;
  apply(model: Model, point: Values, take: () => boolean): Model;
}

export function countParts(reduction: Reduction, model: Model, point: Values): number {
  let count = 0;
  reduction.apply(model, point, () => ++count < 0);
  return count;
}

/** Parts are numbered from 0. */
export function takeParts(
  reduction: Reduction,
  model: Model,
  point: Values,
  parts: ReadonlySet<number>,
): Model {
  let part = 0;
  return reduction.apply(model, point, () => parts.has(part++));
}
