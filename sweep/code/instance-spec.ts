import { instanceFactsOf } from '../../user-code/command-words.js';
import type { ReformulationSpec } from '../../user-code/spec.js';
import type { BuiltInstance, PlannedInstance } from '../definition.js';

/** The spec with what it takes from one instance, which thereby becomes part of the run's identity. */
export function specForInstance(
  spec: ReformulationSpec,
  {
    name,
    values,
    builder,
  }: Pick<PlannedInstance, 'name' | 'values'> & Partial<Pick<BuiltInstance, 'builder'>>,
): ReformulationSpec {
  if (spec.kind === 'command') return { ...spec, instanceFacts: instanceFactsOf(spec, name, values) };
  return spec.kind === 'pyomo' && builder ? { ...spec, builder } : spec;
}
