import { execa } from 'execa';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { armStyle, distinctStyles } from '../../dashboards/charts/arm-style.js';
import { writeReport } from '../../dashboards/report/write-report.js';
import { openServices } from '../../infra/services.js';
import { seedResults } from '../analysis/seed-results.js';
import { makeProject } from '../support/cli.js';
import { lacks } from '../support/needs.js';

const project = makeProject({ taken: '' });
let services;
beforeAll(async () => void (services = await openServices(['database'], project.home)));
afterAll(() => services.close());

const read = (...path: string[]) => readFileSync(join(project.folder, ...path), 'utf8');

const KMEANS = resolve('../shared/reference/kmeans-results.csv');
if (!existsSync(KMEANS)) console.warn(`Skipped: ${KMEANS} is absent.`);

it.skipIf(!existsSync(KMEANS))(
  'gives the k-means table of Gusev and Bernal Neira, and curves that end at it',
  async () => {
    // Optimal, timeout, false infeasible, objective mismatch.
    const published = {
      baron: {
        bigm: [83, 13, 0, 0],
        'binary-mult': [59, 37, 0, 0],
        cehr: [61, 35, 0, 0],
        gehr: [35, 48, 0, 13],
        hull: [27, 3, 18, 48],
      },
      gurobi: {
        bigm: [76, 20, 0, 0],
        'binary-mult': [28, 68, 0, 0],
        cehr: [66, 30, 0, 0],
        gehr: [69, 27, 0, 0],
        hull: [26, 70, 0, 0],
      },
      scip: {
        bigm: [69, 27, 0, 0],
        'binary-mult': [53, 43, 0, 0],
        cehr: [42, 54, 0, 0],
        gehr: [45, 51, 0, 0],
        hull: [7, 88, 0, 1],
      },
    };
    const rows = Object.values(published).flatMap(Object.entries);
    await project.json(['import', KMEANS, '--name', 'kmeans', '--time-limit', '300']);
    await project.json(['report', 'kmeans', '--out', 'kmeans']);
    const lines = read('kmeans/tables/outcomes.tex')
      .replace(/\\textbf\{(\d+)\}/g, '$1')
      .split('\n');
    expect(lines.filter((line) => / & 96 /.test(line))).toEqual(
      rows.map(([name, counts]) => `${[name, ...counts, 96].join(' & ')} \\\\`),
    );
    const ends = [
      ...read('kmeans/figures/solved-against-time.svg').matchAll(/data-arm="(.*?)" data-solved="(\d+)"/g),
    ];
    expect(ends.map(([, name, count]) => [name, Number(count)])).toEqual(
      rows.map(([name, [optimal]]) => [name, optimal]),
    );
  },
);

describe('a sweep with awkward names', () => {
  const solver = '=1+1 <script>alert(1)</script>';
  const reformulation = '[x] \\input{/dev/null} 50% & $_#^~ "`é λ 漢\u0007';
  const instance = '../../a,b';
  let sweep;
  beforeAll(async () => {
    const rows = [
      { solver, instance, seconds: 0, buildSeconds: 1, trace: [[0, 2, 1]] },
      { solver, instance, reformulation, objective: 2.5 },
      {
        solver,
        instance,
        reformulation: 'hull',
        epsilon: 1e-2,
        violation: 0.5,
        checkNote: 'row <b>3</b> of Left',
      },
      { solver, instance, reformulation: 'hull', epsilon: 1e-4, status: 'timeout', bound: 1.5 },
      { solver, instance, mode: 'relax', objective: 0.5 },
      { solver: '__proto__', instance: 'constructor', status: null },
      ...Array.from({ length: 40 }, (_, seed) => ({ solver, instance, reformulation: 'cehr', seed })),
    ];
    ({ sweep } = await seedResults(services.database, rows, { name: '<i>odd</i>' }));
    await project.json(['report', sweep.name, '--out', 'odd']);
  });

  it('keeps them as text in the page, the figures and the CSV files', () => {
    for (const file of ['report.html', 'figures/solved-against-time.svg']) {
      expect(read('odd', file)).toContain('&lt;script>alert(1)');
      expect(read('odd', file)).not.toMatch(/<script|<i>|<b>|NaN|Infinity|undefined| src=| href=/);
    }
    expect(read('odd/figures/solved-against-time.svg')).not.toContain('\u0007');
    expect(read('odd/data/outcomes.csv')).toContain(`\n'${solver},`);
    expect(readdirSync(join(project.folder, 'odd/tables/instances'))).toEqual([
      expect.stringMatching(/^a-b-\w{6}\.tex$/),
      'constructor.tex',
    ]);
  });

  it('gives the evidence against each answer, and says in the caption what is counted', () => {
    const page = read('odd/report.html');
    expect(page).toMatch(/Claimed 2.5 optimal, but the checked point of run \d+ \(bigm, .*?\) reaches 1\./);
    expect(page).toMatch(/violates the model by 0.5: row &lt;b>3/);
    expect(page).toMatch(/Doubts.*Its bound 1.5 passes the reference 1/);
    expect(read('odd/figures/solved-against-time.tex')).toMatch(
      /an instance and a seed.*partial, with 1 of 46 runs pending.*Times include building/,
    );
    expect(read('odd/figures/solved-against-time.svg')).not.toMatch(/pending|verdicts/);
  });

  it.skipIf(lacks({ pdflatex: 'texlive-latex-recommended', pdftotext: 'poppler-utils' }))(
    'compiles with pdflatex, from vector figures with embedded fonts',
    async () => {
      const run = async (program, ...args) =>
        (await execa(program, args, { cwd: join(project.folder, 'odd') })).stdout;
      const log = await run('pdflatex', '-halt-on-error', '-interaction=nonstopmode', 'report.tex');
      expect(log).not.toContain('Float too large');
      expect(await run('pdftotext', 'report.pdf', '-')).toContain('[x] \\input{/dev/null} 50% &');
      const figure = 'figures/solved-against-time.pdf';
      expect(await run('pdftotext', figure, '-')).toContain('hull (ε = 1e-4)');
      expect(await run('pdffonts', figure)).toMatch(/DejaVuSansCondensed .* yes yes yes/);
      expect((await run('pdfimages', '-list', figure)).split('\n')).toHaveLength(2);
    },
  );

  it('writes the page alone when asked to', async () => {
    const folder = join(project.folder, 'quick');
    await writeReport(services.database, sweep, folder, { htmlOnly: true });
    expect(readdirSync(folder)).toEqual(['report.html']);
    expect(read('quick/report.html')).toBe(read('odd/report.html'));
  });

  it('refuses misspelt choices, all at once, and a file in place of the folder', async () => {
    const args = [
      '--reformulation',
      'hul',
      '--epsilon',
      '0.01',
      '--epsilon',
      '1e-3',
      '--instance',
      'constructer',
    ];
    const { exitCode, stderr } = await project.hullsweep(['report', sweep.name, '--out', 'none', ...args]);
    expect(exitCode).toBe(2);
    expect(stderr).toMatch(/did you mean "hull".*unknown epsilon "1e-3".*did you mean "constructor"/s);
    expect(existsSync(join(project.folder, 'none'))).toBe(false);
    await expect(writeReport(services.database, sweep, join(project.folder, 'taken'))).rejects.toThrow(
      'a file is in the way',
    );
  });
});

it('reports a sweep that has no result yet, or no run', async () => {
  for (const rows of [[], [{ status: null }, { status: null, reformulation: 'cehr' }]]) {
    const { sweep } = await seedResults(services.database, rows);
    const { htmlFile } = await writeReport(services.database, sweep, join(project.folder, 'early'));
    expect(readFileSync(htmlFile, 'utf8')).toContain(`${rows.length} runs on`);
    expect(readFileSync(htmlFile, 'utf8')).not.toMatch(/NaN|Infinity|undefined/);
  }
});

it('tells twenty arms apart without colour, and keeps the usual ones’ styles', () => {
  const usual = ['bigm', 'cehr', 'gehr', 'binary-mult', 'bigm-tight'].map((reformulation) => ({
    reformulation,
    epsilon: null,
  }));
  const hulls = [1e-2, 1e-3, 5e-4, 1e-4, 1e-6].map((epsilon) => ({ reformulation: 'hull', epsilon }));
  const imported = [...'ABCDEFGHIJ'].map((reformulation) => ({ reformulation, epsilon: null }));
  const all = [...imported, ...hulls, ...usual];
  const styleOf = distinctStyles(all);
  expect(new Set(all.map(styleOf).map(({ dash, marker }) => `${dash} ${marker}`)).size).toBe(20);
  expect(usual.map(styleOf)).toEqual(usual.map(({ reformulation }) => armStyle(reformulation)));
});
