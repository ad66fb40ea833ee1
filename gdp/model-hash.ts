/**
 * A model's identity. Stored runs are found by it, so neither the text hashed here nor the trees that the
 * reader builds may change in a later release.
 */
import { startSha256 } from '../support/hash.js';
import { childrenOf } from './expression.js';
import type { BigM, Disjunction, Expression, Model, Proposition, Row } from './model.js';

function expressionText(expression: Expression): string {
  if (expression.kind === 'polynomial') {
    return `[${expression.terms.map(({ coefficient, variables }) => `${coefficient}:${variables.join('*')}`).join()}]`;
  }
  const operation = expression.kind === 'call' ? expression.name : expression.kind;
  return `${operation}(${childrenOf(expression).map(expressionText).join()})`;
}

function propositionText(proposition: Proposition): string {
  if (proposition.kind === 'boolean') return String(proposition.variable);
  const operands =
    'operands' in proposition
      ? proposition.operands
      : 'left' in proposition
        ? [proposition.left, proposition.right]
        : [proposition.operand];
  return `${proposition.kind}${'count' in proposition ? proposition.count : ''}(${operands.map(propositionText).join()})`;
}

/** The names of the model and of its disjunctions are labels only, and are left out. */
export function modelHash(model: Model): string {
  const hash = startSha256();
  const line = (text: string): void => void hash.update(`${text}\n`);

  // An absent M adds no line, so that the hashes of stored models stay the same.
  function addBigM(bigM: BigM | undefined): void {
    if (bigM) line(`bigM ${bigM.lower ?? 'none'} ${bigM.upper ?? 'none'}`);
  }

  function addBlock(rows: readonly Row[], disjunctions: readonly Disjunction[]): void {
    for (const { body, lower, upper, bigM } of rows) {
      line(`row ${lower} ${upper} ${expressionText(body)}`);
      addBigM(bigM);
    }
    for (const { exclusive, disjuncts } of disjunctions) {
      line(`disjunction ${exclusive} ${disjuncts.length}`);
      for (const disjunct of disjuncts) {
        line(`disjunct ${disjunct.indicator}`);
        addBigM(disjunct.bigM);
        addBlock(disjunct.rows, disjunct.disjunctions);
      }
    }
    line('end');
  }

  line('gdp/1');
  addBigM(model.bigM);
  for (const { name, type, lower, upper } of model.variables)
    line(`${type} ${lower} ${upper} ${JSON.stringify(name)}`);
  line(`${model.sense} ${expressionText(model.objective)}`);
  addBlock(model.rows, model.disjunctions);
  for (const { proposition } of model.logic) line(`logic ${propositionText(proposition)}`);
  return hash.digest('hex');
}
