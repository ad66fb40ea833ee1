/** `excess + slope · step <= 0`, with a slope that is 0 but at `variables`. */
export interface HalfSpace {
  readonly variables: readonly number[];
  readonly slope: Float64Array;
  excess: number;
  /** Whether it is a variable's bound. A step must keep those, even at the cost of the rows. */
  readonly isBound: boolean;
}

function dot({ variables, slope }: HalfSpace, vector: Float64Array): number {
  let sum = 0;
  for (const index of variables) sum += slope[index]! * vector[index]!;
  return sum;
}

/** This buffer is reused, since a drawing solves millions of small systems. */
let scratch = new Float64Array(0);

/** Solves (S Sᵀ + damping · I) m = excess by Cholesky's method, for the slopes S of these half-spaces. */
function multipliers(active: readonly HalfSpace[], damping: number): number[] {
  const size = active.length;
  if (scratch.length < size * size) scratch = new Float64Array(4 * size * size);
  const factor = scratch;
  const solution: number[] = [];
  for (let i = 0; i < size; i++) {
    const space = active[i]!;
    const ridge = space.isBound ? 1e-4 * damping : damping;
    let rest = space.excess;
    for (let j = 0; j <= i; j++) {
      let sum = dot(space, active[j]!.slope);
      for (let k = 0; k < j; k++) sum -= factor[i * size + k]! * factor[j * size + k]!;
      factor[i * size + j] = j < i ? sum / factor[j * size + j]! : Math.sqrt(Math.max(sum, 0) + ridge);
      if (j < i) rest -= factor[i * size + j]! * solution[j]!;
    }
    solution.push(rest / factor[i * size + i]!);
  }
  for (let i = size - 1; i >= 0; i--) {
    for (let k = i + 1; k < size; k++) solution[i]! -= factor[k * size + i]! * solution[k]!;
    solution[i]! /= factor[i * size + i]!;
  }
  return solution;
}

/** Sets `step` to minimize Σ max(0, excess + slope · step)² + damping · |step|², by an active-set method. */
export function dampedStep(spaces: readonly HalfSpace[], damping: number, step: Float64Array): void {
  const active = spaces.filter(({ excess }) => excess > 0);
  for (let round = 0; round < 2 * step.length + 10; round++) {
    const weights = multipliers(active, damping);
    step.fill(0);
    let slackest = -1;
    let minWeight = 0;
    for (let place = 0; place < active.length; place++) {
      const { variables, slope } = active[place]!;
      const weight = weights[place]!;
      for (const index of variables) step[index]! -= weight * slope[index]!;
      if (weight >= minWeight) continue;
      slackest = place;
      minWeight = weight;
    }
    if (slackest >= 0) {
      active.splice(slackest, 1);
      continue;
    }
    let worst: HalfSpace | undefined;
    let maxExcess = 1e-14;
    for (const space of spaces) {
      const excess = space.excess + dot(space, step);
      if (excess > maxExcess && !active.includes(space)) [worst, maxExcess] = [space, excess];
    }
    if (!worst) return;
    active.push(worst);
  }
}
