/** Narrows a cell: the options that bounds rule out are removed, and the box shrinks to what the others allow. */
import { clear, emptyBox, include, intersect, type FlatBox } from './box.js';
import { Enclosure } from './enclosure.js';
import type { Problem } from './problem.js';
import { Surrogate } from './surrogate.js';

/** Only an option's first rows have a bit in `settled`; the others are enclosed in every cell. */
const MASK_BITS = 30;
const RULED_OUT = -1;

/** Each feasible point lies in a cell in which all the options that it chooses are live. */
export interface Cell {
  readonly box: FlatBox;
  /** The options that are not yet ruled out, in ascending order. */
  readonly live: readonly number[];
  /** For each live option, a bit for each row that holds throughout the cell, and so can rule out no part of it. */
  readonly settled: readonly number[];
}

export class Narrower {
  readonly enclosure: Enclosure;
  /** For each option that is live in the cell last narrowed, the part of the cell in which it may hold. */
  readonly boxes: readonly FlatBox[];
  private readonly surrogate: Surrogate;
  private readonly union: FlatBox;
  private readonly choiceOf: Int32Array;
  private readonly masks: Int32Array;

  constructor(private readonly problem: Problem) {
    const { options, variables } = problem;
    const rows = options.reduce((total, { quadratics }) => total + quadratics.length, 0);
    this.enclosure = new Enclosure(variables.length);
    this.surrogate = new Surrogate(variables.length, rows);
    this.boxes = options.map(() => emptyBox(variables.length));
    this.union = emptyBox(variables.length);
    this.choiceOf = Int32Array.from(options, ({ choice }) => choice);
    this.masks = new Int32Array(options.length);
  }

  /** Null when the cell holds no feasible point. */
  narrow(cell: Cell): Cell | null {
    const box = cell.box.slice();
    this.enclosure.centreOn(box);
    const holds = this.applyForced(cell, box) && this.applyOpen(cell, box) && this.roundIntegers(box);
    return holds ? this.survivors(cell, box) : null;
  }

  /** The position after the last live option of the same choice as the one at `from`. */
  private endOfChoice(live: readonly number[], from: number): number {
    let to = from + 1;
    while (to < live.length && this.choiceOf[live[to]!] === this.choiceOf[live[from]!]) to++;
    return to;
  }

  /** The rows of an option that is the last of its choice must hold, so they stay in the pool for all the others. */
  private applyForced({ live, settled }: Cell, box: FlatBox): boolean {
    this.surrogate.size = 0;
    for (let from = 0, to; from < live.length; from = to) {
      to = this.endOfChoice(live, from);
      if (to - from > 1) continue;
      if (!this.applyRows(live[from]!, settled[from]!, box)) return false;
      this.boxes[live[from]!]!.set(box);
    }
    return this.applySurrogate(box);
  }

  private applyOpen({ live, settled }: Cell, box: FlatBox): boolean {
    const forcedRows = this.surrogate.size;
    for (let from = 0, to; from < live.length; from = to) {
      to = this.endOfChoice(live, from);
      if (to - from === 1) continue;
      clear(this.union);
      for (let at = from; at < to; at++) {
        const option = live[at]!;
        const own = this.boxes[option]!;
        own.set(box);
        if (this.applyRows(option, settled[at]!, own) && this.applySurrogate(own)) include(this.union, own);
        else this.masks[option] = RULED_OUT;
        this.surrogate.size = forcedRows;
      }
      if (!intersect(box, this.union)) return false;
    }
    return true;
  }

  private applyRows(option: number, settled: number, box: FlatBox): boolean {
    const { enclosure, surrogate } = this;
    const { quadratics } = this.problem.options[option]!;
    for (let k = 0; k < quadratics.length; k++) {
      const bit = k < MASK_BITS ? 1 << k : 0;
      if (settled & bit) continue;
      if (enclosure.enclose(quadratics[k]!).max <= 0) settled |= bit;
      else if (enclosure.contract(box)) surrogate.add(quadratics[k]!, enclosure);
      else return false;
    }
    this.masks[option] = settled;
    return true;
  }

  private applySurrogate(box: FlatBox): boolean {
    const sum = this.surrogate.combine();
    return !sum || this.enclosure.enclose(sum).contract(box);
  }

  private roundIntegers(box: FlatBox): boolean {
    return this.problem.isInteger.every((isInteger, axis) => {
      if (!isInteger) return true;
      box[2 * axis] = Math.ceil(box[2 * axis]!);
      box[2 * axis + 1] = Math.floor(box[2 * axis + 1]!);
      return box[2 * axis]! <= box[2 * axis + 1]!;
    });
  }

  private survivors(cell: Cell, box: FlatBox): Cell | null {
    const live: number[] = [];
    const settled: number[] = [];
    let choices = 0;
    for (const option of cell.live) {
      if (this.masks[option] === RULED_OUT || !intersect(this.boxes[option]!, box)) continue;
      if (this.choiceOf[option] === choices) choices++;
      live.push(option);
      settled.push(this.masks[option]!);
    }
    return choices === this.problem.choices ? { box, live, settled } : null;
  }
}
