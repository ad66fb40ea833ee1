/** Delta debugging: takes a reduction's parts in halves, then quarters, and so on, and keeps what stays wrong. */
import type { Model } from '../../gdp/model.js';
import { countParts, type Reduction, STAGES, takeParts, type Values } from '../../gdp/shrink/index.js';

/** A model on which the fault shows. */
export interface Specimen {
  readonly model: Model;
  /** The point that reductions keep feasible. */
  readonly anchor: Values;
}

/** Gives the specimen if the fault shows on `model` too. To end the search, it rejects. */
export type Trial = (model: Model, reduction: Reduction) => Promise<Specimen | null>;

/** Every reduction is first tried in this many pieces at most, since large steps make later trials cheap. */
const FIRST_PIECES = 8;
const REFINEMENT = 4;

interface Pass {
  readonly specimen: Specimen;
  /** Whether the parts were tried one by one. */
  readonly exhaustive: boolean;
}

async function pass(start: Specimen, reduction: Reduction, maxPieces: number, trial: Trial): Promise<Pass> {
  const { model, anchor } = start;
  let specimen = start;
  let taken = new Set<number>();
  let left = [...Array(countParts(reduction, model, anchor)).keys()];
  for (let size = left.length; left.length > 0; size = Math.min(Math.ceil(size / 2), left.length)) {
    if (left.length / size > maxPieces) return { specimen, exhaustive: false };
    for (let from = 0; from < left.length; from += size) {
      const parts = new Set([...taken, ...left.slice(from, from + size)]);
      const smaller = await trial(takeParts(reduction, model, anchor, parts), reduction);
      if (smaller) [specimen, taken] = [smaller, parts];
    }
    left = left.filter((part) => !taken.has(part));
    if (size === 1) break;
  }
  return { specimen, exhaustive: true };
}

/** Goes on until no single part of any reduction can be taken. `trial` must refuse a model that it has seen before. */
export async function search(start: Specimen, trial: Trial): Promise<Specimen> {
  let specimen = start;
  for (let before: Specimen | undefined; before !== specimen;) {
    before = specimen;
    for (const stage of STAGES) {
      for (let maxPieces = FIRST_PIECES, done = false; !done;) {
        const first = specimen;
        let exhaustive = true;
        for (const reduction of stage) {
          const passed = await pass(specimen, reduction, maxPieces, trial);
          specimen = passed.specimen;
          exhaustive &&= passed.exhaustive;
        }
        if (specimen === first) [maxPieces, done] = [maxPieces * REFINEMENT, exhaustive];
      }
    }
  }
  return specimen;
}
