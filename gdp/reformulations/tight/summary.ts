/**
 * For each option, over a set of cells: the box in which it may hold, its minimum cost, and the options that
 * share a cell with it.
 */
import { emptyBox, include, type FlatBox } from './box.js';
import type { Problem } from './problem.js';

/** A cell is not split merely to keep an option's box from growing by this share of its width. */
const SLACK = 0.3;

/** `boxes` is indexed by option. */
export interface NarrowedCell {
  readonly live: readonly number[];
  readonly boxes: readonly FlatBox[];
  readonly cost: number;
}

export class Summary {
  readonly boxes: readonly FlatBox[];
  /** Infinity for an option with no cell. */
  readonly costs: Float64Array;
  /** A bit for each pair of options that share a cell. Each option has `words` 32-bit words. */
  private readonly pairs: Int32Array;
  private readonly words: number;
  private readonly liveBits: Int32Array;

  constructor({ options, variables }: Problem) {
    this.boxes = options.map(() => emptyBox(variables.length));
    this.costs = new Float64Array(options.length).fill(Infinity);
    this.words = Math.ceil(options.length / 32);
    this.pairs = new Int32Array(options.length * this.words);
    this.liveBits = new Int32Array(this.words);
  }

  isPossible(option: number): boolean {
    return this.costs[option]! < Infinity;
  }

  shareCell(option: number, other: number): boolean {
    return (this.pairs[option * this.words + (other >> 5)]! & (1 << (other & 31))) !== 0;
  }

  add({ live, boxes, cost }: NarrowedCell): void {
    const bits = this.bitsOf(live);
    for (const option of live) {
      include(this.boxes[option]!, boxes[option]!);
      this.costs[option] = Math.min(this.costs[option]!, cost);
      for (let word = 0; word < this.words; word++) this.pairs[option * this.words + word]! |= bits[word]!;
    }
  }

  /** Whether adding the cell would bring no new pair, no lower cost, and little growth of a box. */
  subsumes({ live, boxes, cost }: NarrowedCell): boolean {
    const bits = this.bitsOf(live);
    for (const option of live) {
      if (cost < this.costs[option]!) return false;
      const [known, found] = [this.boxes[option]!, boxes[option]!];
      for (let end = 0; end < known.length; end += 2) {
        const slack = SLACK * (known[end + 1]! - known[end]!);
        if (found[end]! < known[end]! - slack || found[end + 1]! > known[end + 1]! + slack) return false;
      }
      for (let word = 0; word < this.words; word++) {
        if (bits[word]! & ~this.pairs[option * this.words + word]!) return false;
      }
    }
    return true;
  }

  private bitsOf(live: readonly number[]): Int32Array {
    const bits = this.liveBits.fill(0);
    for (const option of live) bits[option >> 5]! |= 1 << (option & 31);
    return bits;
  }
}
