/** The jobs of module-runner.ts, and its answers. */
import type { DisjunctRowKinds } from '../../gdp/model.js';
import type { JsonObject } from '../../support/json-value.js';
import { packageFile } from '../../support/package-files.js';
import { askRunner, type Measured, type ProgramPlace } from '../run-program.js';

export type ModuleJob = { readonly module: string } & (
  | { readonly action: 'describe' }
  /** It reads `model.json` in the work folder, and writes `out.json`. */
  | { readonly action: 'apply'; readonly options: JsonObject }
);

export interface ModuleDescription {
  /** The module and all that it imports, as absolute paths. */
  readonly files: readonly string[];
  /** The kinds of model on which ε changes its formulation. */
  readonly usesEpsilon: readonly DisjunctRowKinds[];
}

const runner = (): string[] => [process.execPath, packageFile('dist/user-code/module/module-runner.js')];

export const describeModule = (module: string, place: ProgramPlace): Promise<ModuleDescription> =>
  askRunner(runner(), { action: 'describe', module } satisfies ModuleJob, place);

export const applyModule = (
  module: string,
  options: JsonObject,
  place: ProgramPlace,
): Promise<Measured<{ seconds: number }>> =>
  askRunner(runner(), { action: 'apply', module, options } satisfies ModuleJob, place);
