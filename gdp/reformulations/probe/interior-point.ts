/**
 * Guesses a subproblem's solution by Mehrotra's primal-dual method, on hₖ(x) + sₖ = 0 and λₖsₖ = τₖ. Each step solves
 *   (∇²L + Σ (λₖ/sₖ)·∇hₖ∇hₖᵀ)·Δx = −∇f − Σ ∇hₖ·(τₖ + λₖ·(hₖ + sₖ))/sₖ.
 * Where the rows cannot all hold, the multipliers grow without limit, and so does the bound that they give.
 * Nothing here needs to be accurate, since a poor guess only gives a weak certificate.
 */
import { Cholesky } from './cholesky.js';
import { evaluate, type Convex, type Iterate, type Subproblem } from './convex.js';

const MAX_ITERATIONS = 30;

/** The gap at which it stops, as a share of the cost, which counts as at least a small share of its range. */
const GAP = 1e-7;
const MIN_COST_SHARE = 1e-3;

/** Σ λₖsₖ falls only by half once it is below this share of the gap; otherwise the multipliers freeze too early. */
const MIN_GAP_SHARE = 0.03;

/** A step goes this share of the way to the first slack or multiplier that would reach 0. */
const STEP_SHARE = 0.99;

/** A row's first slack is at least this share of its range. */
const MIN_FIRST_SLACK = 0.1;

/** The work of an iteration for each row, beside its multiplications. */
const ROW_OVERHEAD = 40;

export interface Goal {
  /** It stops once the bound exceeds this. */
  readonly enough: number;
  /** Each row is tightened by this many times its margin; −1 relaxes it as the certificate does. */
  readonly tightening: number;
}

export interface Guess {
  /** The iterate with the highest bound. */
  readonly best: Iterate;
  /** This one is usually the nearest to feasible. */
  readonly last: Iterate;
  readonly isStalled: boolean;
}

export class InteriorPoint {
  /** Roughly, the multiplications made so far. */
  work = 0;

  private readonly matrix: Cholesky;
  /** Each axis's place among the unknowns; all fixed axes share the place after the last. */
  private readonly places: Int32Array;
  private readonly step: Float64Array;
  private readonly costGradient: Float64Array;
  private readonly lagrangianGradient: Float64Array;
  /** The rows' gradients, one after another. */
  private gradients = new Float64Array(0);
  private free: number[] = [];
  private x: number[] = [];
  private rows: Convex[] = [];
  private slacks: number[] = [];
  private multipliers: number[] = [];
  private residuals: number[] = [];
  private slackSteps: number[] = [];
  private multiplierSteps: number[] = [];

  /** `boundRows` has, for each axis, its two bounds as rows. */
  constructor(private readonly boundRows: readonly (readonly Convex[])[]) {
    const axes = boundRows.length;
    this.matrix = new Cholesky(axes);
    this.places = new Int32Array(axes);
    this.step = new Float64Array(axes + 1);
    this.costGradient = new Float64Array(axes + 1);
    this.lagrangianGradient = new Float64Array(axes + 1);
  }

  solve(subproblem: Subproblem, { enough, tightening }: Goal): Guess {
    const range = this.start(subproblem);
    let best = { bound: -Infinity, x: this.x.slice(), multipliers: this.multipliers.slice() };
    let iteration = 0;
    for (; iteration < MAX_ITERATIONS; iteration++) {
      const { cost, bound, isFeasible } = this.linearize(subproblem, tightening);
      if (bound > best.bound) best = { bound, x: this.x.slice(), multipliers: this.multipliers.slice() };
      const gap = GAP * (Math.abs(cost) + MIN_COST_SHARE * range);
      const isSolved = isFeasible && cost - best.bound <= gap;
      if (isSolved || !(bound <= enough) || this.free.length === 0) break;
      this.work += this.matrix.factorize();
      this.advance(Math.abs(cost - bound));
    }
    return {
      best,
      last: { x: this.x, multipliers: this.multipliers },
      isStalled: iteration === MAX_ITERATIONS,
    };
  }

  /** Starts at the centre of the box, with equal products λₖsₖ. Returns the range of the cost. */
  private start({ costs, rows, lower, upper }: Subproblem): number {
    const { places } = this;
    places.fill(0);
    let [range, entries] = [0, 0];
    for (const { axes } of [...costs, ...rows]) {
      for (const axis of axes) places[axis] = 1;
      entries += axes.length;
    }
    for (const { min, max } of costs) range += max - min;
    this.free = [];
    this.rows = rows.slice();
    this.x = lower.map((end, axis) => (end + upper[axis]!) / 2);
    for (let axis = 0; axis < places.length; axis++) {
      if (places[axis] === 0 || lower[axis] === upper[axis]) continue;
      this.free.push(axis);
      this.rows.push(...this.boundRows[axis]!);
    }
    places.fill(this.free.length);
    this.free.forEach((axis, place) => (places[axis] = place));
    entries += 2 * this.free.length;
    if (this.gradients.length < entries) this.gradients = new Float64Array(2 * entries);
    this.slacks = this.rows.map((row) =>
      Math.max(-evaluate(row, this.x, this.gradients), MIN_FIRST_SLACK * (row.max - row.min)),
    );
    this.multipliers = this.slacks.map((slack) => range / this.rows.length / slack);
    this.residuals = this.slacks.slice();
    this.slackSteps = this.slacks.slice();
    this.multiplierSteps = this.slacks.slice();
    this.work += ROW_OVERHEAD * (places.length + this.rows.length);
    return range;
  }

  /** Fills the gradients, the residuals and the matrix at x, and estimates the certificate's bound. */
  private linearize(
    { costs, rows, lower, upper }: Subproblem,
    tightening: number,
  ): { cost: number; bound: number; isFeasible: boolean } {
    const { x, free, gradients, costGradient, lagrangianGradient } = this;
    this.matrix.clear(free.length);
    costGradient.fill(0);
    let cost = 0;
    for (const part of costs) {
      cost += evaluate(part, x, gradients) - part.margin;
      this.addGradient(costGradient, part, 0, 1);
      this.addCurvature(part, 0, 1, 0);
    }
    lagrangianGradient.set(costGradient);
    let bound = cost;
    let isFeasible = true;
    for (let k = 0, offset = 0; k < this.rows.length; k++) {
      const row = this.rows[k]!;
      const multiplier = this.multipliers[k]!;
      const value = evaluate(row, x, gradients, offset) + tightening * row.margin;
      this.residuals[k] = value + this.slacks[k]!;
      this.addCurvature(row, offset, multiplier, multiplier / this.slacks[k]!);
      if (k < rows.length) {
        bound += multiplier * value;
        if (value > row.margin) isFeasible = false;
        this.addGradient(lagrangianGradient, row, offset, multiplier);
      }
      offset += row.axes.length;
    }
    for (let place = 0; place < free.length; place++) {
      const axis = free[place]!;
      const slope = lagrangianGradient[place]!;
      bound += slope * ((slope > 0 ? lower : upper)[axis]! - x[axis]!);
    }
    return { cost, bound, isFeasible };
  }

  private addGradient(total: Float64Array, { axes }: Convex, offset: number, weight: number): void {
    const { places, gradients } = this;
    for (let i = 0; i < axes.length; i++) total[places[axes[i]!]!]! += weight * gradients[offset + i]!;
  }

  /** Adds weight·∇²h + gradientWeight·∇h∇hᵀ to the matrix. */
  private addCurvature(
    { axes, products }: Convex,
    offset: number,
    weight: number,
    gradientWeight: number,
  ): void {
    const { places, gradients } = this;
    const { entries, stride } = this.matrix;
    for (let i = 0; i < products.length; i++) {
      const { first, second, coefficient } = products[i]!;
      const entry = places[axes[first]!]! * stride + places[axes[second]!]!;
      entries[entry]! += (first === second ? 2 : 1) * weight * coefficient;
    }
    for (let i = 0; i < axes.length && gradientWeight > 0; i++) {
      const row = places[axes[i]!]! * stride;
      const factor = gradientWeight * gradients[offset + i]!;
      for (let j = i; j < axes.length; j++)
        entries[row + places[axes[j]!]!]! += factor * gradients[offset + j]!;
    }
    this.work += ROW_OVERHEAD + 4 * products.length + axes.length * axes.length;
  }

  /** A predictor aims at τ = 0. The further it gets, the lower the corrector aims. */
  private advance(gap: number): void {
    const { slacks, multipliers, slackSteps, multiplierSteps } = this;
    const count = slacks.length;
    const targets = slacks.map(() => 0);
    const reach = Math.min(1, this.findDirection(targets));
    let [now, predicted] = [0, 0];
    for (let k = 0; k < count; k++) {
      now += slacks[k]! * multipliers[k]!;
      predicted += (slacks[k]! + reach * slackSteps[k]!) * (multipliers[k]! + reach * multiplierSteps[k]!);
    }
    const share = Math.min(predicted / now, 1);
    const aim = Math.max(share * share * share * now, Math.min(MIN_GAP_SHARE * gap, now / 2));
    for (let k = 0; k < count; k++) targets[k] = aim / count - reach * slackSteps[k]! * multiplierSteps[k]!;
    const length = Math.min(1, STEP_SHARE * this.findDirection(targets));
    for (let k = 0; k < count; k++) {
      slacks[k]! += length * slackSteps[k]!;
      multipliers[k]! += length * multiplierSteps[k]!;
    }
    this.free.forEach((axis, place) => (this.x[axis]! += length * this.step[place]!));
  }

  /** Finds the steps towards these values of τ. Returns the length at which a slack or a multiplier reaches 0. */
  private findDirection(targets: readonly number[]): number {
    const { rows, step, places, gradients, slacks, multipliers, residuals } = this;
    for (let place = 0; place < this.free.length; place++) step[place] = -this.costGradient[place]!;
    for (let k = 0, offset = 0; k < rows.length; offset += rows[k++]!.axes.length)
      this.addGradient(step, rows[k]!, offset, -(targets[k]! + multipliers[k]! * residuals[k]!) / slacks[k]!);
    this.matrix.solve(step);
    let length = Infinity;
    for (let k = 0, offset = 0; k < rows.length; k++) {
      const { axes } = rows[k]!;
      let slackStep = -residuals[k]!;
      for (let i = 0; i < axes.length; i++) slackStep -= gradients[offset++]! * step[places[axes[i]!]!]!;
      const multiplierStep = (targets[k]! - multipliers[k]! * (slacks[k]! + slackStep)) / slacks[k]!;
      if (slacks[k]! + length * slackStep < 0) length = -slacks[k]! / slackStep;
      if (multipliers[k]! + length * multiplierStep < 0) length = -multipliers[k]! / multiplierStep;
      this.slackSteps[k] = slackStep;
      this.multiplierSteps[k] = multiplierStep;
    }
    return length;
  }
}
