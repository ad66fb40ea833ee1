import type { ModelDocument } from '../model-shape.js';
import type { DisjunctRowKinds } from '../model.js';

export type Parameter =
  | { readonly kind: 'integer'; readonly min: number; readonly max: number; readonly default?: number }
  | { readonly kind: 'choice'; readonly choices: readonly string[]; readonly default?: string };

/** A valid value for every parameter. */
export type ParameterValues = Readonly<Record<string, number | string>>;

/** The values of variables and Booleans by name. Those left out are 0. */
export type PlantedPoint = Readonly<Record<string, number>>;

export interface Family {
  readonly name: string;
  readonly parameters: Readonly<Record<string, Parameter>>;
  readonly rowKinds: DisjunctRowKinds;
  /** The name differs for each set of values. */
  instanceName(values: ParameterValues): string;
  /**
   * The same values give the same bytes on every machine and in every release: draw from `seededRandom`, and
   * compute with + - * / and sqrt only, which IEEE 754 rounds alike everywhere.
   */
  generate(values: ParameterValues): ModelDocument;
  /** Points that are feasible by construction. It is cheap: the instance is not generated. */
  plantedPoints?(values: ParameterValues): PlantedPoint[];
  /** The inverse of `instanceName`; null for any other name. */
  valuesOf(instanceName: string): ParameterValues | null;
}
