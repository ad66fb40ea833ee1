/**
 * Rows hₖ ≤ 0 imply Σ λₖhₖ ≤ 0 for any λ ≥ 0, and a sum in which slopes and curvatures cancel rules out cells
 * that no row does alone. The weights come from a few sweeps of coordinate ascent (Hildreth's method) on
 *   Σ λₖhₖ(c) − ½‖Σ λₖgₖ∘r‖² − Σ λₖ²·sagₖ²/n.
 * Poor weights make the bound weaker, but never invalid.
 */
import type { Enclosure } from './enclosure.js';
import { coefficientCount, type Quadratic } from './quadratic.js';

const SWEEPS = 3;

/** A sum whose value at the centre is below this share of its linear spread is not worth forming. */
const MIN_VALUE_RATIO = 0.6;

/** Rows and weights below this size are left out, so that the sum neither overflows nor underflows. */
const SMALLEST = 1e-60;

export class Surrogate {
  /** How many rows are in the pool. Lowering it removes the latest. */
  size = 0;
  private readonly rows: Quadratic[] = [];
  private readonly values: Float64Array;
  private readonly dampings: Float64Array;
  private readonly steps: Float64Array;
  private readonly weights: Float64Array;
  private readonly slopes: Float64Array;
  private readonly totalSlope: Float64Array;
  private readonly sum: { coefficients: Float64Array; convex: boolean };

  constructor(
    private readonly axes: number,
    capacity: number,
  ) {
    this.values = new Float64Array(capacity);
    this.dampings = new Float64Array(capacity);
    this.steps = new Float64Array(capacity);
    this.weights = new Float64Array(capacity);
    this.slopes = new Float64Array(capacity * axes);
    this.totalSlope = new Float64Array(axes);
    this.sum = { coefficients: new Float64Array(coefficientCount(axes)), convex: false };
  }

  /** `enclosure` has just enclosed `row`. */
  add(row: Quadratic, { value, gradient, radius, sag }: Enclosure): void {
    const { axes, size, slopes } = this;
    const damping = (2 * sag * sag) / axes;
    let norm = damping;
    for (let i = 0; i < axes; i++) {
      const slope = gradient[i]! * radius[i]!;
      slopes[size * axes + i] = slope;
      norm += slope * slope;
    }
    if (norm < SMALLEST) return;
    this.rows[size] = row;
    this.values[size] = value;
    this.dampings[size] = damping;
    this.steps[size] = 1 / norm;
    this.size++;
  }

  /** A weighted sum of the pool, valid until the next call; null when it is unlikely to cut the cell. */
  combine(): Quadratic | null {
    if (this.size < 2 || !this.chooseWeights()) return null;
    const { sum, weights } = this;
    const total = sum.coefficients.fill(0);
    sum.convex = true;
    for (let k = 0; k < this.size; k++) {
      const weight = weights[k]!;
      if (weight < SMALLEST) continue;
      const { coefficients, convex } = this.rows[k]!;
      for (let at = 0; at < total.length; at++) total[at]! += weight * coefficients[at]!;
      sum.convex &&= convex;
    }
    return sum;
  }

  private chooseWeights(): boolean {
    const { axes, size, values, dampings, steps, weights, slopes, totalSlope } = this;
    for (let k = 0; k < size; k++) weights[k] = 0;
    for (let i = 0; i < axes; i++) totalSlope[i] = 0;
    let value = 0;
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      for (let k = 0; k < size; k++) {
        const weight = weights[k]!;
        let ascent = values[k]! - dampings[k]! * weight;
        for (let i = 0; i < axes; i++) ascent -= slopes[k * axes + i]! * totalSlope[i]!;
        if (ascent <= 0 && weight === 0) continue;
        const change = Math.max(ascent * steps[k]!, -weight);
        weights[k] = weight + change;
        value += change * values[k]!;
        for (let i = 0; i < axes; i++) totalSlope[i]! += change * slopes[k * axes + i]!;
      }
      if (value === 0) return false;
    }
    let spread = 0;
    for (let i = 0; i < axes; i++) spread += Math.abs(totalSlope[i]!);
    return value > MIN_VALUE_RATIO * spread;
  }
}
