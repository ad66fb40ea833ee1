import { resolve } from 'node:path';
import type { Command } from 'commander';
import { InputError, UnsupportedError } from '../../support/errors.js';
import { readUserFile } from '../../support/text-file.js';
import { addFormulationFlags, chooseFormulation, type FormulationFlags } from '../formulation-flags.js';
import { example, JSON_OPTION, print, type OutputOptions } from '../output.js';
import { writeOutputFile } from '../write-file.js';

interface Options extends OutputOptions, FormulationFlags {
  readonly out: string;
  readonly relax?: boolean;
}

async function reformulate(file: string, options: Options): Promise<void> {
  const [{ readInstance }, { buildSolverFile }, { formatOfFile }] = await Promise.all([
    import('../../gdp/instance.js'),
    import('../../gdp/solver-file.js'),
    import('../../gdp/formats/index.js'),
  ]);
  const { out } = options;
  const format = formatOfFile(out);
  if (resolve(out) === resolve(file))
    throw new InputError({ file: out, cause: 'this would overwrite the model' });
  const instance = readInstance(readUserFile(file), file);
  const formulation = await chooseFormulation(instance, options);
  try {
    const built = buildSolverFile(instance, {
      ...formulation,
      relax: options.relax ?? false,
      formats: [format],
    });
    const files = built.files.map(({ name, content }, index) => {
      const target = index === 0 ? out : out.replace(/\.\w+$/, name.slice(name.lastIndexOf('.')));
      writeOutputFile(target, content);
      return target;
    });
    const renamed =
      built.columns?.filter(({ name, original }) => original !== null && name !== original) ?? [];
    const note =
      renamed.length > 0
        ? `\n${renamed.length} variables have other names in this format; --json lists them`
        : '';
    print(
      options,
      { instance: instance.name, ...formulation, format, files, rowPaths: built.rowPaths, renamed },
      `Wrote ${files.join(', ')}${note}`,
    );
  } catch (error) {
    throw error instanceof UnsupportedError ? new InputError({ file, cause: error.message }) : error;
  }
}

export function register(program: Command): void {
  addFormulationFlags(program.command('reformulate'))
    .description('write a model, reformulated, as a solver file')
    .argument('<model>', 'a gdp/1 model, or an .nl, .lp or .mps file')
    .requiredOption('--out <file>', 'its ending names the format: .nl, .lp, .mps, .gms or .bar')
    .option('--relax', 'drop integrality')
    .option(...JSON_OPTION)
    .addHelpText('after', example('hullsweep reformulate model.yaml --method cehr --out model.nl'))
    .action(reformulate);
}
