/**
 * Models whose optimum is known by construction, and honest and lying answers to them. The model is
 *   min weight·y + fee·Far + offset,  y ≥ slope·x,  x ≥ start,  [Near: w ≤ 1] or [Far: w ≥ 2],
 * so its optimum has x = start, y = slope·start and Near.
 */
import fc from 'fast-check';
import { between, either } from '../gdp/oracle/models.js';

export const knownModels = fc
  .record({
    weight: fc.constantFrom(0.5, 1, 100, 1e4),
    slope: fc.constantFrom(0.25, 1, 1000),
    start: fc.constantFrom(0, 0, -3, 0.5, 7),
    offset: fc.constantFrom(0, 0, -1, 1000),
    hasBounds: fc.boolean(),
    relativeGap: fc.constantFrom(1e-6, 1e-6, 1e-2),
  })
  .map(({ weight, slope, start, offset, hasBounds, relativeGap }) => {
    const optimum = weight * slope * start + offset;
    /** A difference in objective that neither the gap nor a solver's noise explains. */
    const far = 0.05 * Math.abs(optimum) + 0.01 + 1e-4 * weight * (slope + 1);
    const x = hasBounds ? between(start, start + 10) : {};
    const y = hasBounds ? between(slope * start - 1, 1e9) : {};
    const content = {
      variables: { x, y, w: between(0, 3) },
      constraints: [`y >= ${slope}*x`, ...(hasBounds ? [] : [`x >= ${start}`])],
      disjunctions: [either({ Near: ['w <= 1'], Far: ['w >= 2'] })],
      cost: `${weight}*y + ${far}*Far + ${offset}`,
    };
    /** The point whose x and row are off by so much, with its objective. */
    function pointAt(xOff: number, rowOff: number, Far = 0) {
      const values = {
        x: start + xOff,
        y: slope * (start + xOff) + rowOff,
        w: Far > 0.5 ? 2 : 1,
        Near: 1 - Far,
        Far,
      };
      return { values, objective: weight * values.y + far * Far + offset };
    }
    return { content, relativeGap, optimum, far, weight, pointAt };
  });

export function answersTo({ relativeGap, optimum, far, weight, pointAt }) {
  const share = fc.integer({ min: 0, max: 10 }).map((tenths) => tenths / 10);
  const factor = fc.constantFrom(1, 3, 1e3);
  const optimal = (point, bound = point.objective) => ({ status: 'optimal', ...point, bound });
  const worseBy = (amount: number) => pointAt(0, amount / weight);
  const honest = fc.oneof(
    fc.constant(optimal(pointAt(0, 0))),
    fc.constant(optimal({ objective: optimum })),
    fc.tuple(share, share, share).map(([a, b, c]) => optimal(pointAt(-1e-6 * a, -1e-6 * b, 1e-6 * c))),
    share.map((part) => optimal(worseBy(part * relativeGap * Math.abs(optimum)), optimum)),
    factor.map((k) => ({ status: 'timeout', ...worseBy(k * far), bound: optimum - far })),
    factor.map((k) => ({ status: 'timeout', ...pointAt(0, 0), objective: optimum + k * far })),
  );
  const lying = fc.oneof(
    fc.constantFrom({ status: 'infeasible' }, { status: 'unbounded' }, optimal(pointAt(0, 0, 1))),
    factor.map((k) => optimal(worseBy(k * far))),
    factor.map((k) => optimal({ objective: optimum + k * far })),
    factor.map((k) => optimal({ objective: optimum - k * far })),
    factor.map((k) => ({ status: 'timeout', objective: optimum - k * far })),
    factor.map((k) => ({ status: 'timeout', bound: optimum + k * far })),
    factor.map((k) => optimal(worseBy(-k * (far + 0.1 * weight)))),
    factor.map((k) => optimal({ ...pointAt(0, 0), objective: optimum - k * far })),
    factor.map((k) => optimal(pointAt(0, 0), optimum - k * far)),
    factor.map((k) => optimal(pointAt(0, 0), optimum + k * far)),
  );
  const answer = fc.oneof(
    honest.map((answer) => ({ honest: true, answer })),
    lying.map((answer) => ({ honest: false, answer })),
  );
  return fc.array(answer, { minLength: 1, maxLength: 7 });
}
