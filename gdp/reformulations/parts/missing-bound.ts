import { UnsupportedError } from '../../../support/errors.js';
import { variablesOf } from '../../expression.js';
import { rangeOf, SOLVER_INFINITY, type Box } from '../../interval.js';
import type { Expression, Variable } from '../../model.js';

const MAX_SUSPECTS = 50;

export const isFiniteBound = (bound: number): boolean => Math.abs(bound) < SOLVER_INFINITY;

/** The error for an expression with no finite `end` on the box. It names a bound whose absence alone is a cause. */
export function noFiniteEnd(
  need: string,
  expression: Expression,
  end: 'lower' | 'upper',
  variables: readonly Variable[],
): UnsupportedError {
  const used = variablesOf(expression);
  const closed: Box = variables.map(({ lower, upper }) => ({
    lower: isFiniteBound(lower) ? lower : Math.min(upper, 0) - 1,
    upper: isFiniteBound(upper) ? upper : Math.max(lower, 0) + 1,
  }));
  const absent = used.flatMap((index) =>
    (['lower', 'upper'] as const)
      .filter((side) => !isFiniteBound(variables[index]![side]))
      .map((side) => ({ index, side })),
  );
  const culprit =
    absent.slice(0, MAX_SUSPECTS).find(({ index, side }) => {
      const box = closed.with(index, { ...closed[index]!, [side]: variables[index]![side] });
      return !isFiniteBound(rangeOf(expression, box)[end]);
    }) ?? absent[0];
  if (culprit) {
    return new UnsupportedError(
      `${need}: ${variables[culprit.index]!.name} has no ${culprit.side} bound; give it one, or give the row a bigM`,
    );
  }
  const names = used.slice(0, MAX_SUSPECTS).map((index) => variables[index]!.name);
  return new UnsupportedError(
    `${need}: it passes ${SOLVER_INFINITY.toExponential()} within the bounds of ${names.join(', ')}; tighten them`,
  );
}
