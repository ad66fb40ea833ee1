import type { Command } from 'commander';
import { InputError, type Problem } from '../../support/errors.js';
import { replaceOwnFiles } from '../../support/own-files.js';
import { flagValue, keyValuePairs } from '../flags.js';
import { example, JSON_OPTION, print, type OutputOptions } from '../output.js';

async function generate(
  familyName: string,
  words: string[],
  options: OutputOptions & { out?: string },
): Promise<void> {
  const [fields, { gridPoints, gridSize, readGrid }, { modelText }, { isGenerated }] = await Promise.all([
    import('../../sweep/fields.js'),
    import('../../sweep/axes.js'),
    import('../../gdp/write-model.js'),
    import('../../gdp/generated-model.js'),
  ]);
  const family = flagValue('FAMILY', fields.family, familyName);
  const problems: Problem[] = [];
  const grid = readGrid(family, Object.fromEntries(keyValuePairs(family.name, words)), (place, cause) =>
    problems.push({ place, cause }),
  );
  if (gridSize(grid) > 1)
    problems.push({
      cause: 'generate writes one model, so each parameter takes one value; ranges belong in a sweep file',
    });
  const file = options.out;
  if (file !== undefined && !/\.(ya?ml|json)$/i.test(file))
    problems.push({ file, cause: "a model file's name ends in .yaml, .yml or .json" });
  const [values] = gridPoints(grid);
  if (problems.length > 0 || !values) throw new InputError(problems);
  const document = family.generate(values);
  if (file === undefined) return print(options, document, modelText(document, 'yaml'));
  const format = /\.json$/i.test(file) ? 'json' : 'yaml';
  replaceOwnFiles([{ path: file, content: modelText(document, format) }], {
    isOwn: (_, content) => isGenerated(content, format),
  });
  const name = family.instanceName(values);
  print(options, { name, family: family.name, parameters: values, file }, `Wrote ${name} to ${file}`);
}

export function register(program: Command): void {
  program
    .command('generate')
    .description("write one of a family's instances as a gdp/1 model")
    .argument('<family>', 'random-convex, random-nonconvex, kmeans, cstr or layout')
    .argument('[key=value...]', "the family's parameters")
    .option('--out <file>', 'a .yaml or .json file (default: standard output)')
    .option(...JSON_OPTION)
    .addHelpText(
      'after',
      example('hullsweep generate kmeans clusters=3 points=10 dimensions=2 seed=1 --out kmeans.yaml'),
    )
    .action(generate);
}
