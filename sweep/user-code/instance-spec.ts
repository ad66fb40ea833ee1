import type { PlannedInstance } from '../definition.js';
import type { ReformulationSpec } from './spec.js';

/** The spec with what it takes from one instance, which thereby becomes part of the run's identity. */
export function specForInstance(spec: ReformulationSpec, instance: PlannedInstance): ReformulationSpec {
  if (spec.kind === 'pyomo' && 'builder' in instance) return { ...spec, builder: instance.builder };
  return spec;
}
