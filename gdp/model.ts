/** The types of a disjunctive model and of the flat program that a reformulation makes of it. */
import type { SpecialConstraints } from './special-constraints.js';

/** `coefficient * Π x[i]` over `variables`, which is sorted and repeats an index for a power. */
export interface Term {
  readonly coefficient: number;
  readonly variables: readonly number[];
}

/** The functions of one argument. Each is also the name of its method of `Math`. */
export type FunctionName = 'sqrt' | 'exp' | 'log' | 'abs' | 'sin' | 'cos' | 'tan' | 'tanh';

/**
 * A tree with sparse polynomials for leaves; numbers and variables are polynomials of one term.
 * A variable is its index in the `variables` of the model or program.
 */
export type Expression =
  | { readonly kind: 'polynomial'; readonly terms: readonly Term[] }
  | { readonly kind: 'sum'; readonly operands: readonly Expression[] }
  | { readonly kind: 'product'; readonly operands: readonly Expression[] }
  | { readonly kind: 'quotient'; readonly numerator: Expression; readonly denominator: Expression }
  | { readonly kind: 'power'; readonly base: Expression; readonly exponent: Expression }
  | { readonly kind: 'call'; readonly name: FunctionName; readonly argument: Expression }
  | { readonly kind: 'min' | 'max'; readonly operands: readonly Expression[] };

export interface Variable {
  readonly name: string;
  readonly type: 'continuous' | 'integer' | 'binary';
  /** `-Infinity` when absent. */
  readonly lower: number;
  /** `Infinity` when absent. */
  readonly upper: number;
}

/**
 * The user's M: how far a row's body may pass its lower side and its upper side while its disjunct is off.
 * Big-M computes the M of a side that has none.
 */
export interface BigM {
  readonly lower?: number;
  readonly upper?: number;
}

/** `lower <= body <= upper`; an absent side is infinite. */
export interface Row {
  /** Says in messages which row this is, such as `Left.constraints[0]`. Any text. */
  readonly name: string;
  readonly body: Expression;
  readonly lower: number;
  readonly upper: number;
  /** Only on a row of a disjunct. It overrides the M of the disjunct and of the model. */
  readonly bigM?: BigM;
}

export type Sense = 'minimize' | 'maximize';

/** A mixed-integer nonlinear program: what a solver file holds. */
export interface Program {
  readonly name: string;
  readonly variables: readonly Variable[];
  readonly sense: Sense;
  readonly objective: Expression;
  readonly rows: readonly Row[];
  /** Only a solver file has these; absent when it has none. */
  readonly special?: SpecialConstraints<Row>;
}

export interface Disjunct {
  readonly name: string;
  /** The index of its Boolean, a binary variable of the same name. */
  readonly indicator: number;
  readonly rows: readonly Row[];
  readonly disjunctions: readonly Disjunction[];
  /** For its rows, and those of the disjuncts inside it, that have no M nearer to them. */
  readonly bigM?: BigM;
}

export interface Disjunction {
  readonly name: string;
  /** Exactly one disjunct is chosen; otherwise at least one. */
  readonly exclusive: boolean;
  readonly disjuncts: readonly Disjunct[];
}

export type Proposition =
  | { readonly kind: 'boolean'; readonly variable: number }
  | { readonly kind: 'not'; readonly operand: Proposition }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Proposition[] }
  | { readonly kind: 'xor' | 'implies' | 'iff'; readonly left: Proposition; readonly right: Proposition }
  | {
      readonly kind: 'exactly' | 'atleast' | 'atmost';
      readonly count: number;
      readonly operands: readonly Proposition[];
    };

export interface LogicRow {
  readonly name: string;
  readonly proposition: Proposition;
}

/**
 * A generalized disjunctive program. `variables` includes every Boolean, and is a prefix of the
 * variables of each reformulation, so that a solver's point can be checked against this model.
 */
export interface Model extends Program {
  readonly disjunctions: readonly Disjunction[];
  readonly logic: readonly LogicRow[];
  /** For the rows of disjuncts that have no M nearer to them. */
  readonly bigM?: BigM;
}

/** What the plan needs to know of the rows inside disjuncts to tell whether ε changes a formulation. */
export interface DisjunctRowKinds {
  readonly nonlinear: boolean;
  readonly nonPolynomial: boolean;
}
