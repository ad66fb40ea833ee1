import type { Row } from '../../model.js';

export type Relation = '<=' | '>=' | '==';

/** One side of a row: `body relation bound`. */
export interface Side {
  readonly name: string;
  readonly relation: Relation;
  readonly bound: number;
}

/** The finite sides of a row; an equality is one side. */
export function sidesOf({ name, lower, upper }: Row): Side[] {
  if (lower === upper) return [{ name, relation: '==', bound: upper }];
  return inequalitiesOf({ name, lower, upper });
}

/** Like `sidesOf`, but with an equality as two inequalities. */
export function inequalitiesOf({ name, lower, upper }: Omit<Row, 'body'>): Side[] {
  const both = lower > -Infinity && upper < Infinity;
  const sides: Side[] = [];
  if (lower > -Infinity) sides.push({ name: both ? `${name}.lower` : name, relation: '>=', bound: lower });
  if (upper < Infinity) sides.push({ name: both ? `${name}.upper` : name, relation: '<=', bound: upper });
  return sides;
}
