import type { Command } from 'commander';
import { InputError } from '../../support/errors.js';
import { count, example, JSON_OPTION, print, say, table, type OutputOptions } from '../output.js';

async function plan(file: string, options: OutputOptions): Promise<void> {
  const [{ loadSweep }, foresee, { summarizePlan }, { formatDuration }, { epsilonText }] = await Promise.all([
    import('../../sweep/load-sweep.js'),
    import('../../sweep/foresee.js'),
    import('../../sweep/plan.js'),
    import('../../sweep/units.js'),
    import('../../analysis/arms.js'),
  ]);
  const sweep = await loadSweep(file);
  const failures = foresee.foreseenFailures(sweep);
  if (failures.length > 0) throw new InputError(failures);
  const warnings = [...foresee.planWarnings(sweep), ...(await foresee.absentSolvers(sweep))];
  for (const warning of warnings) say(`note: ${warning}`);

  const summary = summarizePlan(sweep);
  const rows = summary.arms.map(({ solver, reformulation, epsilon, runs }) => [
    solver,
    reformulation,
    epsilonText(epsilon),
    String(runs),
  ]);
  const hours = summary.coreHours.toLocaleString('en-US', { maximumSignificantDigits: 4 });
  const total = `${summary.name}: ${count(summary.runs, 'run')} on ${count(summary.instances, 'instance')}; at most ${hours} core-hours, at ${formatDuration(summary.timeLimit)} a run`;
  print(
    options,
    { ...summary, warnings },
    `${table([['solver', 'reformulation', 'ε', 'runs'], ...rows], 3)}\n\n${total}`,
  );
}

export function register(program: Command): void {
  program
    .command('plan')
    .description('check a sweep file, and count its runs and worst-case core-hours')
    .argument('<sweep-file>', 'the sweep, in YAML or JSON')
    .option(...JSON_OPTION)
    .addHelpText('after', example('hullsweep plan study.yaml'))
    .action(plan);
}
