/** The feasible points that show an answer to be wrong. */
import { examinePoint } from '../../gdp/check.js';
import type { Model } from '../../gdp/model.js';
import { inFile, type ModelFile, type Point } from './model-file.js';

export interface Witness {
  /** By the names in the reduced model. */
  readonly point: Point;
  readonly objective: number;
  /** The objective without what the point gains by its violations. */
  readonly safeObjective: number;
}

const MAX_POINTS = 6;

/**
 * Keeps the latest feasible points that solvers have returned. Dropping rows lets in better solutions than the first
 * witness, and a better witness exposes more wrong answers.
 */
export class WitnessPool {
  private points: Point[] = [];

  constructor(private readonly tolerance: number) {}

  add(point: Point): void {
    this.points = [point, ...this.points.filter((other) => other !== point)].slice(0, MAX_POINTS);
  }

  /** Null unless the point is proof. One that is feasible only within tolerance would let the search drift to a model that truly is infeasible. */
  examine(file: ModelFile, point: Point): Witness | null {
    if ([...file.names.keys()].some((name) => !point.has(name))) return null;
    const found = examinePoint(file.instance.model, inFile(file, point), null);
    const { objective, safeObjective } = found;
    if (!found.repaired || found.violation > this.tolerance || objective === null || safeObjective === null)
      return null;
    return { point, objective, safeObjective };
  }

  /** The best that is feasible in this model, among `first` and the pool. */
  best(file: ModelFile, first?: Point): Witness | null {
    const direction = file.instance.sense === 'maximize' ? -1 : 1;
    const witnesses = [...new Set([...(first ? [first] : []), ...this.points])].flatMap(
      (point) => this.examine(file, point) ?? [],
    );
    return witnesses.sort((a, b) => direction * (a.safeObjective - b.safeObjective))[0] ?? null;
  }
}

/** By index, with integers rounded. A variable that the point lacks gets the value in its bounds that is nearest to 0. */
export function valuesOf({ variables }: Model, point: Point | undefined): number[] {
  return variables.map(({ name, type, lower, upper }) => {
    const given = point?.get(name) ?? 0;
    const value = Math.min(Math.max(Number.isFinite(given) ? given : 0, lower), upper);
    return type === 'continuous' ? value : Math.round(value) + 0;
  });
}
