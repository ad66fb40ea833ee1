/** Takes variables out of a model by giving each a value. */
import { constant, substitute, variable, variablesOf } from '../expression.js';
import type { Disjunction, Expression, Model, Proposition, Row } from '../model.js';
import type { SpecialConstraints } from '../special-constraints.js';
import { mapRows, merged, withBody } from './model-parts.js';

/** A proposition, or its truth value once the fixed Booleans decide it. */
type Partial = Proposition | boolean;

const negation = (operand: Partial): Partial =>
  typeof operand === 'boolean' ? !operand : { kind: 'not', operand };

function simplify(proposition: Proposition, boolean: (index: number) => Partial): Partial {
  if (proposition.kind === 'boolean') return boolean(proposition.variable);
  if (proposition.kind === 'not') return negation(simplify(proposition.operand, boolean));
  if ('left' in proposition) {
    const { kind } = proposition;
    const [left, right] = [simplify(proposition.left, boolean), simplify(proposition.right, boolean)];
    if (typeof left !== 'boolean' && typeof right !== 'boolean') return { kind, left, right };
    if (kind === 'implies') return typeof left === 'boolean' ? !left || right : right || negation(left);
    const [known, other] = typeof left === 'boolean' ? [left, right] : [right, left];
    return known === (kind === 'iff') ? other : negation(other);
  }
  const simplified = proposition.operands.map((operand) => simplify(operand, boolean));
  const operands = simplified.filter((operand) => typeof operand !== 'boolean');
  if ('count' in proposition) {
    const { kind } = proposition;
    const count = proposition.count - simplified.filter((operand) => operand === true).length;
    if (count < 0) return kind === 'atleast';
    if (count > operands.length) return kind === 'atmost';
    return operands.length === 0 || { kind, count, operands };
  }
  const deciding = proposition.kind === 'or';
  if (simplified.includes(deciding)) return deciding;
  return operands.length > 1 ? { kind: proposition.kind, operands } : (operands[0] ?? !deciding);
}

/**
 * `values` is by index. None of them may be the Boolean of a disjunct that the model still has, nor a variable of
 * one of its special constraints. Rows and logic that the values decide are left out.
 */
export function fixVariables(model: Model, values: ReadonlyMap<number, number>): Model {
  if (values.size === 0) return model;
  let next = 0;
  const indices = model.variables.map((_, index) => (values.has(index) ? NaN : next++));
  const moved = (index: number): number => indices[index]!;
  const rewritten = (expression: Expression): Expression =>
    substitute(expression, (index) =>
      values.has(index) ? constant(values.get(index)!) : variable(moved(index)),
    );
  const reduced = mapRows(model, (row) =>
    variablesOf(row.body).some((index) => values.has(index))
      ? withBody(row, rewritten(row.body))
      : { ...row, body: rewritten(row.body) },
  );

  const renumbered = (disjunctions: readonly Disjunction[]): Disjunction[] =>
    disjunctions.map((disjunction) => ({
      ...disjunction,
      disjuncts: disjunction.disjuncts.map((disjunct) => ({
        ...disjunct,
        indicator: moved(disjunct.indicator),
        disjunctions: renumbered(disjunct.disjunctions),
      })),
    }));
  const renumberedSpecial = (special: SpecialConstraints<Row>): SpecialConstraints<Row> => ({
    sets: special.sets.map((set) => ({ ...set, members: set.members.map(moved) })),
    indicatorRows: special.indicatorRows.map((entry) => ({ ...entry, variable: moved(entry.variable) })),
    semiContinuous: special.semiContinuous.map((entry) => ({ ...entry, variable: moved(entry.variable) })),
  });
  const logic = model.logic.flatMap(({ name, proposition }) => {
    const rest = simplify(proposition, (index) =>
      values.has(index) ? values.get(index) === 1 : { kind: 'boolean', variable: moved(index) },
    );
    return typeof rest === 'boolean' ? [] : { name, proposition: rest };
  });
  return {
    ...reduced,
    variables: model.variables.filter((_, index) => !values.has(index)),
    objective: merged(rewritten(model.objective)),
    disjunctions: renumbered(reduced.disjunctions),
    logic,
    ...(reduced.special && { special: renumberedSpecial(reduced.special) }),
  };
}
