/** Expressions as the algebra of GAMS and BARON, bracketed so that no rule of precedence matters. */
import { constantValue } from '../expression.js';
import type { Expression, Term } from '../model.js';
import { powersOf } from '../polynomial.js';
import { operationOf, withoutFunctions } from './identities.js';
import { cannotHold, NOT_FINITE, type Place, wrap } from './written.js';

/** Operands come as single words or in brackets. */
export interface Dialect {
  readonly format: string;
  readonly constantPower: (base: string, exponent: number) => string;
  readonly sqrt: (argument: string) => string;
  /** The functions that the language lacks. */
  readonly lacking: readonly string[];
}

export function infix(body: Expression, place: Place, names: readonly string[], dialect: Dialect): string {
  const finite = (value: number): number => {
    if (!Number.isFinite(value)) throw cannotHold(dialect.format, place, NOT_FINITE);
    return value;
  };

  function signedTerm({ coefficient, variables }: Term): string {
    const factors = powersOf(variables).map(([index, times]) =>
      times === 1 ? names[index]! : dialect.constantPower(names[index]!, times),
    );
    // -1 stays written, so that no minus sign stands right before a power.
    if (coefficient !== 1 || factors.length === 0) factors.unshift(String(Math.abs(finite(coefficient))));
    return `${coefficient < 0 ? '-' : '+'} ${factors.join('*')}`;
  }

  function signedPieces(node: Expression): string[] {
    if (dialect.lacking.includes(operationOf(node)))
      return signedPieces(withoutFunctions(node, dialect.lacking, dialect.format, place));
    switch (node.kind) {
      case 'polynomial':
        return node.terms.map(signedTerm);
      case 'sum':
        return node.operands.flatMap(signedPieces);
      case 'product':
        return [`+ ${wrap(node.operands.map(operand), '*') || '1'}`];
      case 'quotient':
        return [`+ ${operand(node.numerator)}/${operand(node.denominator)}`];
      case 'power': {
        const [base, exponent] = [operand(node.base), constantValue(node.exponent)];
        if (exponent !== null) return [`+ ${dialect.constantPower(base, finite(exponent))}`];
        return [`+ exp(${operand(node.exponent)}*log(${base}))`];
      }
      case 'call':
        if (node.name === 'sqrt') return [`+ ${dialect.sqrt(operand(node.argument))}`];
        return [`+ ${node.name}(${text(node.argument)})`];
      case 'min':
      case 'max':
        return [`+ ${node.kind}(${wrap(node.operands.map(text), ', ')})`];
    }
  }

  function text(node: Expression): string {
    const [first = '0', ...rest] = signedPieces(node);
    return wrap([first.replace(/^\+ /, ''), ...rest]);
  }

  function operand(node: Expression): string {
    const inner = text(node);
    return /^[\w.]+$/.test(inner) ? inner : `(${inner})`;
  }

  return text(body);
}

export function bracketNegative(value: number): string {
  return value < 0 ? `(${value})` : String(value);
}
