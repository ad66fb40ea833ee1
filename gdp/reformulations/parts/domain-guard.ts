/**
 * Big-M and binary multiplication evaluate a row even while its disjunct is off, so log(x) would forbid
 * x ≤ 0 everywhere. An argument g that can leave its domain becomes g + s·(1 − y): unchanged for y = 1, and
 * at least 1 in size for y = 0. Where no shift s will do, because g is unbounded or is the angle of a tangent,
 * it becomes y·g + 1 − y.
 */
import {
  childrenOf,
  constantValue,
  polynomial,
  product,
  sum,
  variable,
  withChildren,
} from '../../expression.js';
import { holdsPoleOfTan, tightRangeOf, type Interval } from '../../interval.js';
import type { Expression, FunctionName, Row, Variable } from '../../model.js';
import { constantTerm, linearTerm } from '../../polynomial.js';
import { isFiniteBound } from './missing-bound.js';

type Domain = 'nonnegative' | 'positive' | 'nonzero' | 'between poles';

const FUNCTION_DOMAINS: Partial<Record<FunctionName, Domain>> = {
  sqrt: 'nonnegative',
  log: 'positive',
  tan: 'between poles',
};

/** The domain of the operand at this position in `childrenOf`. */
function domainOf(operation: Expression, position: number): Domain | undefined {
  if (operation.kind === 'quotient') return position === 1 ? 'nonzero' : undefined;
  if (operation.kind === 'call') return FUNCTION_DOMAINS[operation.name];
  if (operation.kind !== 'power' || position === 1) return undefined;
  const exponent = constantValue(operation.exponent);
  if (exponent === null) return 'positive';
  if (Number.isInteger(exponent)) return exponent < 0 ? 'nonzero' : undefined;
  return exponent < 0 ? 'positive' : 'nonnegative';
}

function liesIn({ lower, upper }: Interval, domain: Domain): boolean {
  if (domain === 'between poles') return !holdsPoleOfTan({ lower, upper });
  return lower > 0 || (domain === 'nonnegative' && lower === 0) || (domain === 'nonzero' && upper < 0);
}

/**
 * Runs `use` on the box in which the disjunct is off. `box` is changed and restored, since a copy for each
 * disjunct would take quadratic time.
 */
export function whileOff<T>(box: Variable[], indicator: number, use: (offBox: readonly Variable[]) => T): T {
  const boolean = box[indicator]!;
  box[indicator] = { ...boolean, lower: 0, upper: 0 };
  try {
    return use(box);
  } finally {
    box[indicator] = boolean;
  }
}

/** The row's body, defined on all of `offBox`, in which the indicator is 0. */
export function guardedBody(row: Row, indicator: number, offBox: readonly Variable[]): Expression {
  function intoDomain(argument: Expression, domain: Domain): Expression {
    const range = tightRangeOf(argument, offBox);
    if (liesIn(range, domain)) return argument;
    const shift = domain === 'nonzero' && !isFiniteBound(range.lower) ? -1 - range.upper : 1 - range.lower;
    const whenOff = (size: number): Expression =>
      polynomial([linearTerm(-size, indicator), constantTerm(size)]);
    return domain !== 'between poles' && isFiniteBound(shift)
      ? sum([argument, whenOff(shift)])
      : sum([product([variable(indicator), argument]), whenOff(1)]);
  }

  function guard(expression: Expression): Expression {
    const children = childrenOf(expression);
    const guarded = children.map((child, position) => {
      const domain = domainOf(expression, position);
      return domain ? intoDomain(guard(child), domain) : guard(child);
    });
    return guarded.every((child, i) => child === children[i])
      ? expression
      : withChildren(expression, guarded);
  }

  return guard(row.body);
}
