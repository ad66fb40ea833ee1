/**
 * Each disjunct's box as the program states it: the cover's box, widened so that it is not thinner than a
 * solver's tolerance.
 */
import type { Disjunct } from '../../model.js';
import { intersect, widthOf, type FlatBox } from './box.js';
import type { Option, Problem } from './problem.js';
import type { Summary } from './summary.js';

/** Ten times the usual feasibility tolerance. */
const PADDING = 1e-5;

/** An end within this share of the width from the outer end is moved there, which can save a term or a row. */
const MIN_GAIN = 0.01;

/** A disjunct that the cover could not rule out. */
export interface Region extends Disjunct, Pick<Option, 'sides'> {
  readonly option: number;
  readonly box: FlatBox;
  readonly cost: number;
}

export interface Regions {
  /** The box around all regions. */
  readonly whole: FlatBox;
  /** The regions of each of the model's disjunctions. */
  readonly byDisjunction: readonly (readonly Region[])[];
}

function widened(box: FlatBox, outer: FlatBox, isInteger: readonly boolean[]): FlatBox {
  const wide = box.map((value, end) => {
    const axis = end >> 1;
    const outwards = end % 2 === 0 ? -1 : 1;
    if (isInteger[axis]) return outwards * Math.floor(outwards * value);
    if (Math.abs(value - outer[end]!) < MIN_GAIN * widthOf(outer, axis)) return outer[end]!;
    return value + outwards * PADDING * Math.max(Math.abs(value), 1);
  });
  intersect(wide, outer);
  return wide;
}

export function regionsOf({ options, choices, box, isInteger }: Problem, summary: Summary): Regions {
  const whole = summary.isPossible(0) ? widened(summary.boxes[0]!, box, isInteger) : box;
  const byDisjunction = Array.from({ length: choices - 1 }, (): Region[] => []);
  options.forEach(({ choice, disjunct, sides }, option) => {
    if (!disjunct || !summary.isPossible(option)) return;
    const own = widened(summary.boxes[option]!, whole, isInteger);
    // A box with no whole number on an integer axis has no point.
    if (!intersect(own, whole)) return;
    byDisjunction[choice - 1]!.push({ ...disjunct, sides, option, box: own, cost: summary.costs[option]! });
  });
  return { whole, byDisjunction };
}
