/**
 * Logic as linear rows. Each inner connective gets a binary that equals its truth (Tseitin's encoding), so
 * the rows grow linearly with the proposition.
 */
import type { LogicRow, Proposition, Term } from '../../model.js';
import { constantTerm, linearTerm, scaleTerms } from '../../polynomial.js';
import type { Relation } from './sides.js';

/** What `addLogic` needs of a program under construction. */
interface LinearBuilder {
  addVariable(name: string, lower: number, upper: number, type: 'binary'): number;
  addTerms(name: string, terms: readonly Term[], relation: Relation): void;
}

/** A linear form whose value is 1 for true and 0 for false. */
type Truth = readonly Term[];

const negation = (truth: Truth): Truth => [constantTerm(1), ...scaleTerms(-1, truth)];

const COUNT_RELATIONS = { exactly: '==', atleast: '>=', atmost: '<=' } as const;

export function addLogic(builder: LinearBuilder, { name, proposition: whole }: LogicRow): void {
  let [rows, binaries] = [0, 0];

  function requireCount(truths: readonly Truth[], relation: Relation, count: number): void {
    builder.addTerms(
      rows++ === 0 ? name : `${name}.${rows}`,
      [...truths.flat(), constantTerm(-count)],
      relation,
    );
  }

  const requireAny = (truths: readonly Truth[]): void => requireCount(truths, '>=', 1);
  const newTruth = (): Truth => [linearTerm(1, builder.addVariable(`${name}#${++binaries}`, 0, 1, 'binary'))];

  function any(truths: readonly Truth[]): Truth {
    const z = newTruth();
    requireAny([...truths, negation(z)]);
    for (const truth of truths) requireAny([z, negation(truth)]);
    return z;
  }

  const all = (truths: readonly Truth[]): Truth => negation(any(truths.map(negation)));

  function differ(a: Truth, b: Truth): Truth {
    const z = newTruth();
    requireAny([a, b, negation(z)]);
    requireAny([a, negation(b), z]);
    requireAny([negation(a), b, z]);
    requireAny([a, b, z].map(negation));
    return z;
  }

  /** k·z ≤ Σ ≤ k − 1 + (n − k + 1)·z */
  function atLeast(count: number, truths: readonly Truth[]): Truth {
    if (count <= 0 || count > truths.length) return [constantTerm(count <= 0 ? 1 : 0)];
    const z = newTruth();
    requireCount([...truths, scaleTerms(-count, z)], '>=', 0);
    requireCount([...truths, scaleTerms(count - 1 - truths.length, z)], '<=', count - 1);
    return z;
  }

  function truthOf(proposition: Proposition): Truth {
    switch (proposition.kind) {
      case 'boolean':
        return [linearTerm(1, proposition.variable)];
      case 'not':
        return negation(truthOf(proposition.operand));
      case 'and':
        return all(proposition.operands.map(truthOf));
      case 'or':
        return any(proposition.operands.map(truthOf));
      case 'implies':
        return any([negation(truthOf(proposition.left)), truthOf(proposition.right)]);
      case 'xor':
        return differ(truthOf(proposition.left), truthOf(proposition.right));
      case 'iff':
        return negation(differ(truthOf(proposition.left), truthOf(proposition.right)));
      case 'atleast':
        return atLeast(proposition.count, proposition.operands.map(truthOf));
      case 'atmost':
        return negation(atLeast(proposition.count + 1, proposition.operands.map(truthOf)));
      case 'exactly': {
        const truths = proposition.operands.map(truthOf);
        return all([atLeast(proposition.count, truths), negation(atLeast(proposition.count + 1, truths))]);
      }
    }
  }

  /** Truths of which one holds exactly when the proposition does (or, with `holds` false, does not). */
  function clause(proposition: Proposition, holds: boolean): Truth[] {
    if (proposition.kind === 'not') return clause(proposition.operand, !holds);
    if (proposition.kind === 'implies' && holds) {
      return [...clause(proposition.left, false), ...clause(proposition.right, true)];
    }
    if ('operands' in proposition && proposition.kind === (holds ? 'or' : 'and')) {
      return proposition.operands.flatMap((operand) => clause(operand, holds));
    }
    return [holds ? truthOf(proposition) : negation(truthOf(proposition))];
  }

  function requireTrue(proposition: Proposition): void {
    if (proposition.kind === 'and') proposition.operands.forEach(requireTrue);
    else if ('count' in proposition) {
      requireCount(proposition.operands.map(truthOf), COUNT_RELATIONS[proposition.kind], proposition.count);
    } else if (proposition.kind === 'xor' || proposition.kind === 'iff') {
      const [left, right] = [truthOf(proposition.left), truthOf(proposition.right)];
      requireCount([left, proposition.kind === 'xor' ? right : negation(right)], '==', 1);
    } else requireAny(clause(proposition, true));
  }

  requireTrue(whole);
}
