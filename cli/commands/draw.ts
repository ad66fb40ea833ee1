import { extname, parse } from 'node:path';
import type { Command } from 'commander';
import type { ViewOptions } from '../../dashboards/draw/choose-view.js';
import { InputError, UnsupportedError } from '../../support/errors.js';
import { replaceOwnFiles } from '../../support/own-files.js';
import { readUserFile } from '../../support/text-file.js';
import { collect, flagValue, wholeNumber } from '../flags.js';
import { BUILT_IN_NAMES } from '../formulation-flags.js';
import { example, JSON_OPTION, type OutputOptions, print } from '../output.js';
import { writeStamped } from '../stamp.js';

interface Options extends OutputOptions, ViewOptions {
  readonly out?: string;
  readonly method?: string[];
  readonly reformulation?: string[];
  readonly epsilon?: string[];
}

const listed = (lists: readonly string[]): string[] => lists.flatMap((list) => list.split(','));

async function draw(file: string, options: Options): Promise<void> {
  const {
    out = `${parse(file).name}.svg`,
    method = [],
    reformulation = [],
    epsilon = ['0.1', '0.01'],
  } = options;
  const named = [...reformulation, ...method];
  const ending = extname(out).toLowerCase();
  if (ending !== '.svg' && ending !== '.pdf')
    throw new InputError({ file: out, cause: 'the ending names the format: .svg or .pdf' });
  const [
    { readInstance },
    fields,
    { chooseView },
    { drawingOf },
    { regionChart },
    { isOwnPdf, svgText, svgToPdf },
  ] = await Promise.all([
    import('../../gdp/instance.js'),
    import('../../sweep/fields.js'),
    import('../../dashboards/draw/choose-view.js'),
    import('../../dashboards/draw/drawing.js'),
    import('../../dashboards/draw/region-chart.js'),
    import('../../dashboards/report/render.js'),
  ]);
  const methods = flagValue(
    method.length > 0 ? '--method' : '--reformulation',
    fields.axis(fields.reformulation, ({ name }) => name),
    named.length > 0 ? listed(named) : ['cehr', 'hull'],
  );
  const epsilons = flagValue('--epsilon', fields.axis(fields.epsilon), listed(epsilon));
  const { model, uncheckedReason } = readInstance(readUserFile(file), file);
  if (!model) throw new InputError({ file, cause: `this model cannot be drawn: ${uncheckedReason}` });
  try {
    const drawing = drawingOf(model, chooseView(file, model, options), methods, epsilons);
    const svg = svgText(regionChart(drawing));
    if (ending === '.svg') writeStamped('svg', [{ path: out, content: svg }], [file]);
    else replaceOwnFiles([{ path: out, content: await svgToPdf(svg) }], { isOwn: (_, pdf) => isOwnPdf(pdf) });
    print(options, { file: out, ...drawing }, `Wrote ${out}`);
  } catch (error) {
    throw error instanceof UnsupportedError ? new InputError({ file, cause: error.message }) : error;
  }
}

export function register(program: Command): void {
  program
    .command('draw')
    .description('draw the disjuncts of a two-variable model, and its continuous relaxations')
    .argument('<model>', 'a gdp/1 model')
    .option('--reformulation <names>', `with commas: ${BUILT_IN_NAMES} (default: cehr,hull)`, collect)
    .option('--method <names>', 'the same as --reformulation', collect)
    .option('--epsilon <values>', 'values of ε, with commas (default: 0.1,0.01)', collect)
    .option('--out <file>', "an .svg or .pdf file (default: the model file's name with .svg)")
    .option('--x <variable>', 'the horizontal variable; with --y, a larger model is projected')
    .option('--y <variable>', 'the vertical variable')
    .option('--x-range <from..to>', "what the horizontal axis covers (default: the variable's bounds)")
    .option('--y-range <from..to>', 'the same for the vertical axis')
    .option('--resolution <cells>', 'cells along each axis', wholeNumber(10, 1000), 120)
    .option(...JSON_OPTION)
    .addHelpText(
      'after',
      example(
        'hullsweep draw examples/models/two-discs.yaml --method bigm,cehr,hull --epsilon 0.1 --out discs.pdf',
      ),
    )
    .action(draw);
}
