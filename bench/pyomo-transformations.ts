/** hullsweep's reformulations beside Pyomo's, as one sweep under SCIP. GDPLIB is the path of a checkout of gdplib. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { ResultRow } from '../results/rows.js';
import { EnvironmentError } from '../support/errors.js';
import type { ReformulationInput, SweepInput } from '../sweep/sweep-input.js';
import { atMost, type Figure } from './support/figure.js';
import { inWorkspace } from './support/workspace.js';

const FAMILIES = [
  { family: 'random-convex', dimensions: [2, 3], disjunctions: 3, disjuncts: 3, constraints: 2 },
  { family: 'kmeans', dimensions: 2, clusters: 2, points: [6, 8] },
  { family: 'layout', instance: ['CLay0203', 'CLay0303'], norm: 'l1' },
];

/** Small models that need nothing but Pyomo: each one's file, and the optimum that its README gives. */
const GDPLIB_MODELS = {
  jobshop: ['jobshop.py', 11],
  small_batch: ['gdp_small_batch.py', 167427.65711],
  ex1_linan_2023: ['ex1_linan_2023.py', -0.9996],
  batch_processing: ['batch_processing.py', 679365.3347987866],
  med_term_purchasing: ['med_term_purchasing.py', 6797.539701513403],
} as const;

const REFORMULATIONS: (ReformulationInput & { name: string })[] = [
  { name: 'bigm' },
  { name: 'bigm-tight' },
  { name: 'cehr' },
  { name: 'gdp.bigm', pyomo: 'gdp.bigm' },
  { name: 'gdp.mbigm', pyomo: 'gdp.mbigm', options: { solver: 'scip_direct', threads: 1 } },
  { name: 'gdp.between_steps', pyomo: 'gdp.between_steps', options: { num_partitions: 2 } },
  { name: 'exact gdp.hull', pyomo: 'gdp.hull', options: { exact_hull_quadratic: true } },
];

function gdplibInstances(): { pyomo: string; family: string; files: string }[] {
  const folder = resolve(process.env.GDPLIB ?? '', 'gdplib');
  if (!existsSync(resolve(folder, 'jobshop')))
    throw new EnvironmentError('set GDPLIB to the path of a checkout of github.com/SECQUOIA/gdplib');
  return Object.entries(GDPLIB_MODELS).map(([family, [file]]) => ({
    pyomo: `${resolve(folder, family, file)}:build_model`,
    family,
    files: resolve(folder, family, '*'),
  }));
}

const cellOf = (row: ResultRow | undefined): string =>
  row?.verdict === 'optimal'
    ? `${row.buildSeconds?.toFixed(2)} + ${row.seconds?.toFixed(2)}`
    : (row?.verdict ?? '');

function printRows(rows: readonly ResultRow[]): void {
  const names = REFORMULATIONS.map(({ name }) => name);
  const lines = [...new Set(rows.map(({ instance }) => instance))].map((instance) => [
    instance,
    ...names.map((name) =>
      cellOf(rows.find((row) => row.instance === instance && row.reformulation === name)),
    ),
  ]);
  const cells = [['instance', ...names], ['---', ...names.map(() => '---')], ...lines];
  console.log(
    `Seconds to build + seconds to solve\n\n${cells.map((line) => `| ${line.join(' | ')} |\n`).join('')}`,
  );
  for (const { instance, reformulation, reason, evidence, verdict } of rows) {
    if (verdict !== 'optimal' && verdict !== 'timeout')
      console.log(`${instance}, ${reformulation}: ${(evidence ?? reason ?? verdict).slice(0, 200)}`);
  }
}

export function run(): Promise<Figure[]> {
  const instances = [...FAMILIES, ...gdplibInstances()];
  return inWorkspace(async (space) => {
    const optima = Object.entries(GDPLIB_MODELS).map(([name, [, optimum]]) => `=opt= ${name} ${optimum}\n`);
    const sweep: SweepInput = {
      name: 'beside-pyomo',
      instances,
      reformulations: REFORMULATIONS,
      limits: { time: 10, build: 30 },
      references: space.write('optima.solu', optima.join('')),
    };
    await space.run(space.write('sweep.json', sweep), '--slots', '2');
    const rows = await space.results(sweep.name);
    printRows(rows);
    const own = new Set(REFORMULATIONS.flatMap(({ name, pyomo }) => (pyomo ? [] : name)));
    const unsolved = rows.filter(
      ({ reformulation, verdict }) => own.has(reformulation) && verdict !== 'optimal',
    );
    const failed = unsolved.filter(({ verdict }) => verdict !== 'timeout');
    return [
      atMost("runs of hullsweep's reformulations that are not solved", unsolved.length, 0, ''),
      atMost('of those, runs that are wrong or fail', failed.length, 0, ''),
    ];
  });
}
