import type { Command } from 'commander';
import { count, example, JSON_OPTION, print, table, type OutputOptions } from '../output.js';

export function register(program: Command): void {
  program
    .command('plan')
    .description('check a sweep file, and count its runs and worst-case core-hours')
    .argument('<sweep-file>', 'the sweep, in YAML or JSON')
    .option(...JSON_OPTION)
    .addHelpText('after', example('hullsweep plan study.yaml'))
    .action(async (file: string, options: OutputOptions) => {
      const [{ loadSweep }, { summarizePlan }, { formatDuration }, { epsilonText }] = await Promise.all([
        import('../../sweep/load-sweep.js'),
        import('../../sweep/plan.js'),
        import('../../sweep/units.js'),
        import('../../analysis/arms.js'),
      ]);
      const sweep = await loadSweep(file);
      const plan = summarizePlan(sweep);
      const arms = plan.arms.map(({ solver, reformulation, epsilon, runs }) => [
        solver,
        reformulation,
        epsilonText(epsilon),
        String(runs),
      ]);
      const hours = plan.coreHours.toLocaleString('en-US', { maximumSignificantDigits: 4 });
      const total = `${plan.name}: ${count(plan.runs, 'run')} on ${count(plan.instances, 'instance')}; at most ${hours} core-hours, at ${formatDuration(plan.timeLimit)} a run`;
      print(options, plan, `${table([['solver', 'reformulation', 'ε', 'runs'], ...arms], 3)}\n\n${total}`);
    });
}
