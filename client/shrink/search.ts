/**
 * Tries small random parts of the model first. Then comes delta debugging, which takes a reduction's parts in halves,
 * then quarters, and so on, and keeps what stays wrong.
 */
import type { Model } from '../../gdp/model.js';
import {
  countParts,
  randomPart,
  type Reduction,
  sizeOf,
  STAGES,
  takeParts,
  type Values,
} from '../../gdp/shrink/index.js';
import { seededRandom } from '../../support/random.js';

/** A model on which the defect shows. */
export interface Specimen {
  readonly model: Model;
  /** The point that reductions keep feasible. */
  readonly anchor: Values;
}

export interface Step {
  /** For a progress line. */
  readonly name: string;
  /** Whether the model is a random part, which is worth trying only as long as that is cheap. */
  readonly isRandom?: boolean;
}

/** Gives the specimen if the defect shows on `model` too. To end the search, it rejects. */
export type Trial = (model: Model, step: Step) => Promise<Specimen | null>;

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

/** Random parts are tried until this many in a row have failed, or the model is down to this many rows. */
const MAX_RANDOM_FAILURES = 40;
const FEW_ROWS = 30;

/**
 * A numerical defect comes and goes with any change to the model. It shows in small random parts about as often as after
 * a careful step, and those solve a hundred times faster.
 */
async function tryRandomParts(start: Specimen, trial: Trial): Promise<Specimen> {
  let specimen = start;
  const random = seededRandom(JSON.stringify(sizeOf(start.model)));
  for (let failures = 0; failures < MAX_RANDOM_FAILURES && sizeOf(specimen.model).rows > FEW_ROWS;) {
    const part = randomPart(specimen.model, specimen.anchor, () => random.next());
    const isSmall = sizeOf(part).rows <= sizeOf(specimen.model).rows / 2;
    const found = isSmall && (await trial(part, { name: 'trying random parts', isRandom: true }));
    [specimen, failures] = found ? [found, 0] : [specimen, failures + 1];
  }
  return specimen;
}

/** Goes on until no single part of any reduction can be taken. `trial` must refuse a model that it has seen before. */
export async function search(start: Specimen, trial: Trial): Promise<Specimen> {
  let specimen = await tryRandomParts(start, trial);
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
