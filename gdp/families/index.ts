import type { Model } from '../model.js';
import { cstr } from './cstr.js';
import { kmeans } from './kmeans.js';
import { layout } from './layout.js';
import { randomConvex, randomNonconvex } from './random-quadratic.js';
import type { Family, Parameter, ParameterValues } from './types.js';

export type { Family, Parameter, ParameterValues, PlantedPoint } from './types.js';

export const FAMILIES: readonly Family[] = [randomConvex, randomNonconvex, kmeans, cstr, layout];

const folded = (name: string): string => name.toLowerCase().replace(/[-_\s]/g, '');

/** Forgives case, hyphens and underscores. */
export function findFamily(name: string): Family | undefined {
  return FAMILIES.find((family) => folded(family.name) === folded(name));
}

/** Why a value is not one that the parameter takes; null when it is. */
export function parameterFault(parameter: Parameter, value: number | string | undefined): string | null {
  if (parameter.kind === 'choice') {
    return parameter.choices.includes(String(value)) ? null : `give one of ${parameter.choices.join(', ')}`;
  }
  const { min, max } = parameter;
  const fits = typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max;
  return fits ? null : `give a whole number from ${min} to ${max}`;
}

/** The family and the values that give an instance this name. */
export function instanceNamed(name: string): { family: Family; values: ParameterValues } | undefined {
  for (const family of FAMILIES) {
    const values = family.valuesOf(name);
    if (values && !Object.entries(family.parameters).some(([key, each]) => parameterFault(each, values[key])))
      return { family, values };
  }
  return undefined;
}

/**
 * The points that a family planted in this model, each in the order of `model.variables`. The family is
 * recognised by the model's name, which an edited copy may keep, so check a point before relying on it.
 */
export function plantedPoints(model: Model): number[][] {
  const named = instanceNamed(model.name);
  return (named?.family.plantedPoints?.(named.values) ?? []).map((point) =>
    model.variables.map(({ name }) => (Object.hasOwn(point, name) ? point[name]! : 0)),
  );
}
