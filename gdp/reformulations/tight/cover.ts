/** Branch and prune: an outer cover of the feasible set, refined in passes of ever smaller cells. */
import { widthOf } from './box.js';
import { Narrower, type Cell } from './narrow.js';
import type { Problem } from './problem.js';
import { Summary } from './summary.js';

/** The longest side of a finished cell in each pass, as a share of the whole box. */
const RESOLUTIONS = [1 / 8, 1 / 16, 1 / 32, 1 / 128];

/** The share of the budget that the first pass may spend before its progress is compared with its spending. */
const HEAD_START = 1 / 16;

interface Node extends Cell {
  readonly cost: number;
  /** The cell's share of the whole box, taken as 1/2 for each bisection. */
  readonly share: number;
}

export interface Cover {
  /** It covers all cells, finished or not, so it holds for every feasible point even if the budget ran out. */
  readonly summary: Summary;
  /** Whether the first pass was finished. */
  readonly isResolved: boolean;
}

class Search {
  isCutShort = false;
  private readonly narrower: Narrower;
  private cells: Node[];
  private visits = 0;

  constructor(private readonly problem: Problem) {
    this.narrower = new Narrower(problem);
    const live = problem.options.map((_, option) => option);
    this.cells = [this.nodeOf({ box: problem.box, live, settled: live.map(() => 0) }, 1)];
  }

  /**
   * Bisects cells down to `resolution`. It stops bisecting once the work exceeds `allowance(done)`, where `done` is
   * the finished share of the box. A cell that the finest cells subsume is not split, since that would gain nothing.
   */
  refine(resolution: number, allowance: (done: number) => number): Summary {
    const [all, finest] = [new Summary(this.problem), new Summary(this.problem)];
    const stack = this.cells.sort((a, b) => b.cost - a.cost);
    this.cells = [];
    let done = 0;
    for (let next = stack.pop(); next; next = stack.pop()) {
      this.visits += next.live.length;
      const narrowed = this.narrower.narrow(next);
      if (narrowed) {
        const cell = this.nodeOf(narrowed, next.share);
        const narrowedCell = { live: cell.live, boxes: this.narrower.boxes, cost: cell.cost };
        const axis = this.widestAxis(cell, resolution);
        if (axis < 0) finest.add(narrowedCell);
        else if (!this.isCutShort && !finest.subsumes(narrowedCell)) {
          this.isCutShort = this.narrower.enclosure.count + this.visits > allowance(done);
          stack.push(...this.halves(cell, axis));
          continue;
        }
        all.add(narrowedCell);
        this.cells.push(cell);
      }
      done += next.share;
    }
    return all;
  }

  private nodeOf({ box, live, settled }: Cell, share: number): Node {
    const { cost } = this.problem;
    return {
      box,
      live,
      settled,
      share,
      cost: cost ? this.narrower.enclosure.centreOn(box).enclose(cost).min : 0,
    };
  }

  /** The axis that is widest relative to the whole box; −1 when none is wider than `resolution`. */
  private widestAxis({ box }: Cell, resolution: number): number {
    let widest = -1;
    let widestShare = resolution;
    for (let axis = 0; 2 * axis < box.length; axis++) {
      const share = widthOf(box, axis) / widthOf(this.problem.box, axis);
      if (share > widestShare) {
        widest = axis;
        widestShare = share;
      }
    }
    return widest;
  }

  /** The half with the lower cost comes last, so that it is popped from the stack first. */
  private halves({ box, live, settled, share }: Node, axis: number): Node[] {
    const middle = (box[2 * axis]! + box[2 * axis + 1]!) / 2;
    const [below, above] = [box.slice(), box.slice()];
    const isInteger = this.problem.isInteger[axis];
    below[2 * axis + 1] = isInteger ? Math.floor(middle) : middle;
    above[2 * axis] = isInteger ? Math.floor(middle) + 1 : middle;
    const first = this.nodeOf({ box: below, live, settled }, share / 2);
    const second = this.nodeOf({ box: above, live, settled }, share / 2);
    return first.cost < second.cost ? [second, first] : [first, second];
  }
}

/**
 * `budget` counts enclosures, and one more for each option in each cell. Cells still open when it runs out
 * are narrowed but not split.
 */
export function coverOf(problem: Problem, budget: number): Cover {
  const search = new Search(problem);
  // The first pass stops early when it spends twice as fast as the budget allows; parts of the box differ in cost.
  let summary = search.refine(RESOLUTIONS[0]!, (done) => budget * Math.min(HEAD_START + 2 * done, 1));
  const isResolved = !search.isCutShort;
  for (const resolution of RESOLUTIONS.slice(1)) {
    if (!search.isCutShort) summary = search.refine(resolution, () => budget);
  }
  return { summary, isResolved };
}
