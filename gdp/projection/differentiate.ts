import type { Expression, FunctionName } from '../model.js';

/** An expression ready for reverse differentiation: `value` remembers what `addGradient` needs. */
export interface Differentiable {
  value(point: Float64Array): number;
  /** Adds `weight` times the gradient at `point`, which must be the last one given to `value`. */
  addGradient(point: Float64Array, weight: number, gradient: Float64Array): void;
}

function polynomial({ terms }: Extract<Expression, { kind: 'polynomial' }>): Differentiable {
  return {
    value(point) {
      let sum = 0;
      for (const { coefficient, variables } of terms) {
        let product = coefficient;
        for (const index of variables) product *= point[index]!;
        sum += product;
      }
      return sum;
    },
    addGradient(point, weight, gradient) {
      for (const { coefficient, variables } of terms) {
        for (let place = 0; place < variables.length; place++) {
          let product = weight * coefficient;
          for (let other = 0; other < variables.length; other++)
            if (other !== place) product *= point[variables[other]!]!;
          gradient[variables[place]!]! += product;
        }
      }
    },
  };
}

function operation(
  operands: readonly Expression[],
  apply: (values: number[]) => number,
  partial: (values: number[], operand: number) => number,
): Differentiable {
  const children = operands.map(differentiable);
  const values = children.map(() => NaN);
  return {
    value(point) {
      for (let index = 0; index < children.length; index++) values[index] = children[index]!.value(point);
      return apply(values);
    },
    addGradient(point, weight, gradient) {
      for (let index = 0; index < children.length; index++) {
        // Where there is no derivative, as for a root at 0, the operand gives no direction.
        const slope = partial(values, index);
        if (Number.isFinite(slope)) children[index]!.addGradient(point, weight * slope, gradient);
      }
    },
  };
}

const SLOPES: Record<FunctionName, (x: number) => number> = {
  sqrt: (x) => 0.5 / Math.sqrt(x),
  exp: Math.exp,
  log: (x) => 1 / x,
  // A slope of 0 at the kink would leave a search that starts there with no direction.
  abs: (x) => (x < 0 ? -1 : 1),
  sin: Math.cos,
  cos: (x) => -Math.sin(x),
  tan: (x) => 1 / Math.cos(x) ** 2,
  tanh: (x) => 1 / Math.cosh(x) ** 2,
};

const productWithout = (values: number[], left: number): number =>
  values.reduce((product, value, index) => (index === left ? product : product * value), 1);

export function differentiable(expression: Expression): Differentiable {
  switch (expression.kind) {
    case 'polynomial':
      return polynomial(expression);
    case 'sum':
      return operation(
        expression.operands,
        (values) => values.reduce((sum, value) => sum + value, 0),
        () => 1,
      );
    case 'product':
      return operation(expression.operands, (values) => productWithout(values, -1), productWithout);
    case 'quotient':
      return operation(
        [expression.numerator, expression.denominator],
        (v) => v[0]! / v[1]!,
        (v, operand) => (operand === 0 ? 1 : -v[0]! / v[1]!) / v[1]!,
      );
    case 'power':
      return operation(
        [expression.base, expression.exponent],
        (v) => v[0]! ** v[1]!,
        (v, operand) => (operand === 0 ? v[1]! * v[0]! ** (v[1]! - 1) : v[0]! ** v[1]! * Math.log(v[0]!)),
      );
    case 'call': {
      const { name } = expression;
      return operation(
        [expression.argument],
        (v) => Math[name](v[0]!),
        (v) => SLOPES[name](v[0]!),
      );
    }
    case 'min':
    case 'max': {
      const { kind } = expression;
      const extreme = (values: number[]): number => values.reduce((a, b) => Math[kind](a, b));
      return operation(expression.operands, extreme, (v, operand) =>
        Number(v.indexOf(extreme(v)) === operand),
      );
    }
  }
}
