/** Heuristics for how much work a cover may take, and whether to use it. They cannot make the program invalid. */
import { raise } from '../../polynomial.js';
import { widthOf } from './box.js';
import type { Cover } from './cover.js';
import { Enclosure } from './enclosure.js';
import { curvedSidesOf, isMostlyConvex, type Problem } from './problem.js';
import type { Summary } from './summary.js';

const MIN_WORK = 50_000;
const MAX_WORK = 50_000_000;

/** With more axes, overlapping convex disjuncts take longer to cover than to solve. */
const MAX_CONVEX_AXES = 6;

/** With fewer curved sides than this, and no bound on the objective to gain, solvers do as well without a cover. */
const MANY_SIDES = 100;

/** A bound on the objective is worth stating when it gains this share of the objective's range on the box. */
const MIN_COST_GAIN = 0.05;

/** A cover is worth using when the disjuncts' boxes keep at most this share of the whole width, on average. */
const MAX_WIDTH_LEFT = 0.5;

export function isWorthCovering(problem: Problem): boolean {
  return problem.cost !== null || curvedSidesOf(problem).length >= MANY_SIDES;
}

/** The budget grows as a solver's time under plain Big-M does: with the curved rows and with the axes. */
export function budgetOf(problem: Problem): number {
  const sides = curvedSidesOf(problem);
  const axes = problem.variables.length;
  const isConvex = isMostlyConvex(sides);
  if (isConvex && axes > MAX_CONVEX_AXES) return MIN_WORK;
  const work = (sides.length * sides.length * raise(3, Math.min(axes, 8))) / (isConvex ? 16 : 8);
  return Math.min(Math.max(work, MIN_WORK), MAX_WORK);
}

/** Whether some disjunct's bound on the objective is well above the box's own. */
export function raisesCost({ cost, box, variables }: Problem, { costs }: Summary): boolean {
  if (!cost) return false;
  const { min, max } = new Enclosure(variables.length).centreOn(box).enclose(cost);
  return costs.some((bound) => bound < Infinity && bound > min + MIN_COST_GAIN * (max - min));
}

function widthLeft({ options, variables, box }: Problem, summary: Summary): number {
  const shares = options.flatMap(({ disjunct }, option) =>
    variables.flatMap((_, axis) => {
      if (!disjunct || widthOf(box, axis) === 0) return [];
      return summary.isPossible(option) ? widthOf(summary.boxes[option]!, axis) / widthOf(box, axis) : 0;
    }),
  );
  return shares.reduce((total, share) => total + share, 0) / shares.length;
}

export function isWorthUsing(problem: Problem, { summary, isResolved }: Cover): boolean {
  return (isResolved && raisesCost(problem, summary)) || widthLeft(problem, summary) <= MAX_WIDTH_LEFT;
}
