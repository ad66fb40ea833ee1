/** Decides, with no solver and no knowledge of the method, whether a reformulation accepts a point. */
import type { Expression, Program } from '../../../gdp/model.js';

export function evaluate(node: Expression, x: readonly number[]): number {
  switch (node.kind) {
    case 'polynomial':
      return node.terms.reduce(
        (sum, term) => sum + term.variables.reduce((value, i) => value * x[i], term.coefficient),
        0,
      );
    case 'sum':
      return node.operands.reduce((sum, operand) => sum + evaluate(operand, x), 0);
    case 'product':
      return node.operands.reduce((value, operand) => value * evaluate(operand, x), 1);
    case 'quotient':
      return evaluate(node.numerator, x) / evaluate(node.denominator, x);
    case 'power':
      return evaluate(node.base, x) ** evaluate(node.exponent, x);
    case 'call':
      return Math[node.name](evaluate(node.argument, x));
    case 'min':
    case 'max':
      return Math[node.kind](...node.operands.map((operand) => evaluate(operand, x)));
  }
}

/**
 * Completes `known` (NaN or absent for the rest) from the linear rows that have one unknown left. What they
 * leave free, such as an epigraph variable, takes the largest value that they allow.
 */
export function complete({ variables, rows }: Program, known: readonly number[]) {
  const x = variables.map((_, i) => known[i] ?? NaN);
  const box = variables.map(({ lower, upper }) => ({ lower, upper }));
  const linear = rows.flatMap(({ body, lower, upper }) =>
    body.kind === 'polynomial' && body.terms.every((term) => term.variables.length < 2)
      ? { terms: body.terms, lower, upper }
      : [],
  );
  for (;;) {
    let settled = false;
    for (const { terms, lower, upper } of linear) {
      const open = terms.filter((term) => Number.isNaN(x[term.variables[0]]));
      if (open.length !== 1) continue;
      const [
        {
          coefficient,
          variables: [i],
        },
      ] = open;
      const rest = evaluate({ kind: 'polynomial', terms: terms.filter((term) => term !== open[0]) }, x);
      const [from, to] = [(lower - rest) / coefficient, (upper - rest) / coefficient].sort((a, b) => a - b);
      const whole = variables[i].type !== 'continuous';
      box[i].lower = Math.max(box[i].lower, whole ? Math.ceil(from - 1e-9) : from);
      box[i].upper = Math.min(box[i].upper, whole ? Math.floor(to + 1e-9) : to);
      if (box[i].upper - box[i].lower > 1e-12) continue;
      x[i] = box[i].lower;
      settled = true;
    }
    if (settled) continue;
    const free = x.findIndex(Number.isNaN);
    if (free < 0) return x;
    x[free] = box[free].upper;
  }
}

export function accepts(program: Program, known: readonly number[], tolerance = 1e-8) {
  const x = complete(program, known);
  const within = (value: number, { lower, upper }) =>
    Number.isFinite(value) && value >= lower - tolerance && value <= upper + tolerance;
  return (
    program.variables.every((variable, i) => within(x[i], variable)) &&
    program.rows.every((row) => within(evaluate(row.body, x), row))
  );
}
