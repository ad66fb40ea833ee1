import { isDeepStrictEqual } from 'node:util';
import { childrenOf, polynomial, withChildren } from '../expression.js';
import type { Expression, Row, Variable } from '../model.js';
import { mapRows, valueAt, type Values } from './model-parts.js';
import type { Reduction } from './reduction.js';

const nearest = (value: number, digits: number): number =>
  Number.isFinite(value) ? Number(value.toPrecision(digits)) : value;

/** The smallest number of so many digits that is not below `value`. */
function above(value: number, digits: number): number {
  const rounded = nearest(value, digits);
  if (!(rounded < value)) return rounded;
  return nearest(rounded + 10 ** (Math.floor(Math.log10(Math.abs(value))) + 1 - digits), digits);
}

const below = (value: number, digits: number): number => 0 - above(-value, digits);

/** Exponents stay, since rounding one changes the kind of function. */
function roundExpression(expression: Expression, digits: number): Expression {
  if (expression.kind === 'polynomial') {
    return polynomial(
      expression.terms.map((term) => ({ ...term, coefficient: nearest(term.coefficient, digits) })),
    );
  }
  if (expression.kind === 'power') return { ...expression, base: roundExpression(expression.base, digits) };
  const children = childrenOf(expression).map((child) => roundExpression(child, digits));
  return isDeepStrictEqual(children, childrenOf(expression))
    ? expression
    : withChildren(expression, children);
}

/** A row that binds the point has its sides moved as far as the point needs. */
function roundRow(row: Row, digits: number, point: Values | null): Row {
  const body = roundExpression(row.body, digits);
  const [lower, upper] = [nearest(row.lower, digits), nearest(row.upper, digits)];
  const rounded = { ...row, body, lower, upper };
  if (!point || isDeepStrictEqual(rounded, row)) return rounded;
  const value = valueAt(body, point);
  if (!Number.isFinite(value)) return row;
  if (row.lower === row.upper) {
    const side = Math.abs(value - lower) <= 1e-9 * Math.max(1, Math.abs(value)) ? lower : value;
    return { ...rounded, lower: side, upper: side };
  }
  return {
    ...rounded,
    lower: Math.min(lower, below(value, digits)),
    upper: Math.max(upper, above(value, digits)),
  };
}

/** Rounds to significant digits. A part is the objective, a row or a variable's bounds, which move outwards. */
export function roundNumbers(digits: number): Reduction {
  return {
    name: `rounding to ${digits} ${digits === 1 ? 'digit' : 'digits'}`,
    apply(model, point, take) {
      const offer = <T>(before: T, after: T): T =>
        !isDeepStrictEqual(before, after) && take() ? after : before;
      const rounded = roundExpression(model.objective, digits);
      const objective = Number.isFinite(valueAt(rounded, point))
        ? offer(model.objective, rounded)
        : model.objective;
      const variables = model.variables.map((variable): Variable => {
        const { lower, upper } = variable;
        if (lower === upper) return variable;
        return offer(variable, { ...variable, lower: below(lower, digits), upper: above(upper, digits) });
      });
      return mapRows({ ...model, objective, variables }, (row, condition) => {
        const binds = !condition || point[condition.variable] === condition.value;
        return offer(row, roundRow(row, digits, binds ? point : null));
      });
    },
  };
}
