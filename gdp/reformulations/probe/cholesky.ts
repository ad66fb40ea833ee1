/** Solves A·x = b for a symmetric positive definite A, of which only the upper triangle is stored. */

/** A pivot that has lost this much of its diagonal entry is rounding error, and its unknown is held at 0. */
const MIN_PIVOT_SHARE = 1e-15;

export class Cholesky {
  /** Row i starts at i·stride. The last row and column take the entries of fixed unknowns, and are never read. */
  readonly entries: Float64Array;
  stride = 1;
  private readonly diagonal: Float64Array;

  constructor(maxSize: number) {
    this.entries = new Float64Array((maxSize + 1) * (maxSize + 1));
    this.diagonal = new Float64Array(maxSize);
  }

  clear(size: number): void {
    this.stride = size + 1;
    this.entries.fill(0, 0, this.stride * this.stride);
  }

  /** Overwrites A with D·U, where A = Uᵀ·D·U, and the diagonal with D⁻¹. Returns the multiplications made. */
  factorize(): number {
    const { entries, stride, diagonal } = this;
    const size = stride - 1;
    let work = size * size;
    for (let i = 0; i < size; i++) diagonal[i] = entries[i * stride + i]!;
    for (let i = 0; i < size; i++) {
      const row = i * stride;
      const inverse = entries[row + i]! > MIN_PIVOT_SHARE * diagonal[i]! ? 1 / entries[row + i]! : 0;
      entries[row + i] = inverse;
      for (let j = i + 1; j < size; j++) {
        const factor = entries[row + j]! * inverse;
        if (factor === 0) continue;
        for (let k = j; k < size; k++) entries[j * stride + k]! -= factor * entries[row + k]!;
        work += size - j;
      }
    }
    return work;
  }

  /** Overwrites b with x. */
  solve(b: Float64Array): void {
    const { entries, stride } = this;
    const size = stride - 1;
    for (let i = 0; i < size; i++) {
      const factor = b[i]! * entries[i * stride + i]!;
      for (let j = i + 1; j < size; j++) b[j]! -= factor * entries[i * stride + j]!;
    }
    for (let i = size - 1; i >= 0; i--) {
      let rest = b[i]!;
      for (let j = i + 1; j < size; j++) rest -= entries[i * stride + j]! * b[j]!;
      b[i] = rest * entries[i * stride + i]!;
    }
    b[size] = 0;
  }
}
