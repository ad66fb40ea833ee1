/**
 * Bounds on a quadratic over a box with centre c and radii r. With t = x − c and g the gradient at c,
 *   h(x) ≥ h(c) + Σᵢ (gᵢtᵢ + qᵢᵢtᵢ²) − Σᵢ>ⱼ |qᵢⱼ|·rᵢrⱼ,
 * and each bracket is minimised exactly. A convex h may use its tangent plane instead.
 */
import type { FlatBox } from './box.js';
import type { Quadratic } from './quadratic.js';

/** The minimum of slope·t + square·t² for |t| ≤ radius, where slope ≥ 0. */
function minOfParabola(slope: number, square: number, radius: number): number {
  return slope < 2 * square * radius ? (-slope * slope) / (4 * square) : (square * radius - slope) * radius;
}

/** The fields describe the quadratic last given to `enclose`; they are reused, since this is the inner loop. */
export class Enclosure {
  readonly radius: Float64Array;
  readonly gradient: Float64Array;
  /** The value at the centre. */
  value = NaN;
  /** A rigorous lower bound on the box. */
  min = NaN;
  /** A rough upper bound, which does not allow for rounding. */
  max = NaN;
  /** How far the quadratic may fall below its tangent plane. */
  sag = NaN;
  /** How many quadratics have been enclosed. The work budget is counted in these. */
  count = 0;
  private readonly centre: Float64Array;
  private readonly squares: Float64Array;

  constructor(private readonly axes: number) {
    this.centre = new Float64Array(axes);
    this.radius = new Float64Array(axes);
    this.gradient = new Float64Array(axes);
    this.squares = new Float64Array(axes);
  }

  centreOn(box: FlatBox): this {
    for (let i = 0; i < this.axes; i++) {
      this.centre[i] = (box[2 * i]! + box[2 * i + 1]!) / 2;
      this.radius[i] = (box[2 * i + 1]! - box[2 * i]!) / 2;
    }
    return this;
  }

  enclose({ coefficients, convex }: Quadratic): this {
    const { axes, centre, radius, gradient, squares } = this;
    let value = 0;
    let cross = 0;
    let at = 0;
    for (let i = 0; i < axes; i++) {
      const x = centre[i]!;
      let mixed = 0;
      let reach = 0;
      for (let j = 0; j < i; j++) {
        const q = coefficients[at++]!;
        mixed += q * centre[j]!;
        reach += Math.abs(q) * radius[j]!;
        gradient[j]! += q * x;
      }
      const square = coefficients[at++]!;
      const factor = mixed + square * x + coefficients[at++]!;
      squares[i] = square;
      gradient[i] = factor + square * x;
      value += factor * x;
      cross += reach * radius[i]!;
    }
    value += coefficients[at]!;

    let linear = 0;
    let min = value - cross;
    let curved = 0;
    for (let i = 0; i < axes; i++) {
      const slope = Math.abs(gradient[i]!);
      const r = radius[i]!;
      linear += slope * r;
      min += minOfParabola(slope, squares[i]!, r);
      curved += Math.abs(squares[i]!) * r * r;
    }
    if (convex && value - linear > min) {
      min = value - linear;
      for (let i = 0; i < axes; i++) squares[i] = 0;
    }
    this.value = value;
    this.min = min;
    this.max = value + linear + cross + curved;
    this.sag = convex ? 0 : cross + curved / 2;
    this.count++;
    return this;
  }

  /**
   * Cuts from `box`, which lies in the centred one, slabs where the quadratic is positive; false when
   * nothing is left.
   */
  contract(box: FlatBox): boolean {
    const { axes, centre, radius, gradient, squares, min } = this;
    if (min > 0) return false;
    for (let i = 0; i < axes; i++) {
      const slope = Math.abs(gradient[i]!);
      const square = squares[i]!;
      const r = radius[i]!;
      // With t measured uphill, slope·t + square·t² ≤ room.
      const room = minOfParabola(slope, square, r) - min;
      if ((slope + square * r) * r <= room) continue;
      let uphill = (room - square * r * r) / slope;
      let downhill = Infinity;
      if (square > 0) {
        const sum = slope + Math.sqrt(Math.max(slope * slope + 4 * square * room, 0));
        uphill = (2 * room) / sum;
        downhill = sum / (2 * square);
      }
      const rises = gradient[i]! > 0;
      const lower = centre[i]! - (rises ? downhill : uphill);
      const upper = centre[i]! + (rises ? uphill : downhill);
      // An end that is NaN, from 0/0, fails both comparisons and so cuts nothing.
      if (lower > box[2 * i]!) box[2 * i] = lower;
      if (upper < box[2 * i + 1]!) box[2 * i + 1] = upper;
      if (box[2 * i]! > box[2 * i + 1]!) return false;
    }
    return true;
  }
}
