/** What the readers of `.nl`, `.lp` and `.mps` files return, and the parts that they share. */
import { SOLVER_INFINITY } from '../interval.js';
import type { Program, Sense, Variable } from '../model.js';
import { SCIP_NAMES, words } from './names.js';

export type Reading =
  | {
      readonly program: Omit<Program, 'name'>;
      /** False when the file uses something that solvers read differently, or that some refuse. */
      readonly portable: boolean;
      /** True when release 0.1.0 read another model from this file, so that its stored results must not be reused. */
      readonly corrected?: boolean;
    }
  | { readonly program: null; readonly sense: Sense; readonly reason: string };

export function unheld(sense: Sense, feature: string): Reading {
  return { program: null, sense, reason: `the file has ${feature}, which hullsweep cannot evaluate` };
}

export function asBound(value: number): number {
  return Math.abs(value) >= SOLVER_INFINITY ? value * Infinity : value;
}

const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i;
const INFINITY = /^[+-]?inf(inity)?$/i;

/** Also takes Fortran's `1d3`, and `inf`. Null for anything else. */
export function parseNumber(word: string): number | null {
  if (NUMBER.test(word)) return Number(word.replace(/d/i, 'e'));
  if (INFINITY.test(word)) return word.startsWith('-') ? -Infinity : Infinity;
  return null;
}

const LONGEST_QUOTE = 60;

export function quote(word: string): string {
  return JSON.stringify(word.length > LONGEST_QUOTE ? `${word.slice(0, LONGEST_QUOTE)}…` : word);
}

export function lineAt(text: string, position: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at !== -1 && at < position; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

export type Draft<T> = { -readonly [Key in keyof T]: T[Key] };

export interface DraftColumn {
  readonly variable: Draft<Variable>;
  /** The `variables` of each of its linear terms: one array serves them all. */
  readonly alone: readonly [number];
}

/** Gurobi's limit. */
const LONGEST_NAME = 255;

/** Variables in the order in which a file first names them, continuous and not negative until it says more. */
export class ColumnTable {
  readonly variables: Draft<Variable>[] = [];
  private readonly byName = new Map<string, DraftColumn>();

  /** Whether every solver gives each value back under the name that the file uses. */
  hasPortableNames(): boolean {
    const added = words(SCIP_NAMES);
    return this.variables.every(({ name }) => name.length <= LONGEST_NAME && !added.has(name));
  }

  find(name: string): DraftColumn | undefined {
    return this.byName.get(name);
  }

  findOrAdd(name: string): DraftColumn {
    let column = this.byName.get(name);
    if (!column) {
      const variable = { name, type: 'continuous' as const, lower: 0, upper: Infinity };
      column = { variable, alone: [this.variables.push(variable) - 1] };
      this.byName.set(name, column);
    }
    return column;
  }
}

export function pairOf({ alone: [i] }: DraftColumn, { alone: [j] }: DraftColumn): number[] {
  return i <= j ? [i, j] : [j, i];
}
