import type { ArmPair } from '../../analysis/arm-pair.js';
import { type ArmName, type Formulation, formulationLabel, groupBy } from '../../analysis/arms.js';
import type { BoundQuality } from '../../analysis/bound-quality.js';
import type { OutcomeRow } from '../../analysis/outcomes.js';
import type { ArmStatistics } from '../../analysis/statistics.js';
import { counted, type Framing } from '../../analysis/study.js';
import { SHIFT_SECONDS } from '../../analysis/times.js';
import type { Mode } from '../../solvers/types.js';
import type { ResultRow } from '../../store/result-rows.js';
import { type Verdict, WRONG_VERDICTS } from '../../store/verdict-names.js';
import { notesOf } from './figure.js';
import { MISSING, percent, precise, rounded } from './format.js';

export interface Cell {
  readonly text: string;
  readonly wrong?: boolean;
  readonly href?: string;
}

/** A table with a row for each arm, in groups by solver. The page, the report and LaTeX each set it their way. */
export interface Table {
  readonly caption: string;
  /** Of the columns after the arm's. */
  readonly headings: readonly string[];
  readonly groups: readonly {
    readonly title: string;
    readonly rows: readonly { readonly arm: Formulation; readonly cells: readonly Cell[] }[];
  }[];
}

/** A column, or false for one that these rows do not need. */
type Column<Row> = readonly [heading: string, cell: (row: Row) => Cell | string | number] | false;

function tableOf<Row extends ArmName & { mode?: Mode }>(
  caption: readonly string[],
  rows: readonly Row[],
  allColumns: readonly Column<Row>[],
): Table {
  const columns = allColumns.filter((column) => column !== false);
  const cellsOf = (row: Row): Cell[] =>
    columns
      .map(([, cell]) => cell(row))
      .map((cell) => (typeof cell === 'object' ? cell : { text: String(cell) }));
  const titleOf = ({ solver, mode = 'solve' }: Row): string =>
    mode === 'solve' ? solver : `${solver}, ${mode}`;
  return {
    caption: caption.join(' '),
    headings: columns.map(([heading]) => heading),
    groups: [...groupBy(rows, titleOf)].map(([title, arms]) => ({
      title,
      rows: arms.map((arm) => ({ arm, cells: cellsOf(arm) })),
    })),
  };
}

const VERDICT_HEADINGS: Record<string, string> = {
  optimal: 'Optimal',
  infeasible: 'Infeasible',
  unbounded: 'Unbounded',
  stopped: 'Stopped',
  timeout: 'Timeout',
  memory: 'Memory',
  'false-infeasible': 'False infeasible',
  'false-unbounded': 'False unbounded',
  mismatch: 'Objective mismatch',
  'invalid-solution': 'Invalid solution',
  disputed: 'Disputed',
  unsupported: 'Unsupported',
  error: 'Error',
  pending: 'Pending',
};

/** The columns of Gusev and Bernal Neira's tables. The others appear when they count a run. */
const ALWAYS_SHOWN: readonly Verdict[] = ['optimal', 'timeout', 'false-infeasible', 'mismatch'];

const MEAN_RULE = `Means are shifted geometric means (${SHIFT_SECONDS} s), with unsolved runs charged the time limit.`;

/** With `runsLink` it is the live page's: counts lead to their runs, and the mean time is beside them. */
export function outcomeTable(
  rows: readonly OutcomeRow[],
  framing: Framing,
  runsLink?: (row: OutcomeRow, verdict: Verdict) => string,
): Table {
  const counts = (Object.keys(VERDICT_HEADINGS) as Verdict[]).map((verdict): Column<OutcomeRow> => {
    const cell = (row: OutcomeRow): Cell | number =>
      row.counts[verdict] && {
        text: String(row.counts[verdict]),
        wrong: verdict in WRONG_VERDICTS,
        href: runsLink?.(row, verdict),
      };
    return (
      (ALWAYS_SHOWN.includes(verdict) || rows.some((row) => row.counts[verdict] > 0)) && [
        VERDICT_HEADINGS[verdict]!,
        cell,
      ]
    );
  });
  const live = runsLink !== undefined;
  const caption = [
    `Outcomes by solver and reformulation${framing.seeds > 1 ? `, counting each of ${framing.seeds} seeds` : ''}.`,
    ...(live ? [MEAN_RULE] : []),
    ...notesOf(framing, live),
  ];
  return tableOf(caption, rows, [
    ...counts,
    ['Total', ({ total }) => total],
    live && ['Mean (s)', ({ meanSeconds }) => rounded(meanSeconds)],
  ]);
}

export function statisticsTable(rows: readonly ArmStatistics[], framing: Framing): Table {
  const common = counted(rows[0]?.commonRuns ?? 0, framing.seeds > 1 ? 'run' : 'instance');
  const caption = [
    `Solved counts and times. ${MEAN_RULE} The common mean is over the ${common} that every arm solved.`,
    ...(framing.seeds > 1
      ? ['Seed spread is the median ratio of an instance’s slowest seed to its fastest.']
      : []),
    ...notesOf(framing),
  ];
  return tableOf(caption, rows, [
    ['Solved', ({ solved }) => solved],
    ['Finished', ({ finished }) => finished],
    ['Mean (s)', ({ meanSeconds }) => rounded(meanSeconds)],
    ['Common mean (s)', ({ commonMeanSeconds }) => rounded(commonMeanSeconds)],
    rows.some((row) => row.primalDualIntegral !== null) && [
      'Primal–dual integral (s)',
      (row) => rounded(row.primalDualIntegral),
    ],
    framing.seeds > 1 && ['Seed spread', ({ seedSpread }) => rounded(seedSpread)],
  ]);
}

export function speedTable(
  pairs: readonly ArmPair[],
  framing: Framing,
  nameBaseline = formulationLabel as (arm: ArmName) => string,
): Table {
  const caption = [
    'Speed ratio: the baseline’s shifted geometric mean over the arm’s, on the instances that both finished; above 1 the arm is faster.',
    'The interval is a paired bootstrap’s, and p that of a two-sided Wilcoxon signed-rank test.',
    ...notesOf(framing),
  ];
  const rows = pairs.map(({ baseline, other, speed }) => ({ ...other, baseline, speed }));
  return tableOf(caption, rows, [
    ['Baseline', ({ baseline }) => nameBaseline(baseline)],
    ['Instances', ({ speed }) => speed?.instances ?? 0],
    ['Speed ratio', ({ speed }) => rounded(speed?.ratio ?? null)],
    ['95% interval', ({ speed }) => speed?.interval?.map(rounded).join(' to ') ?? MISSING],
    ['p', ({ speed }) => (speed?.test && speed.test.p < 1e-15 ? '< 1e-15' : rounded(speed?.test?.p ?? null))],
  ]);
}

export function boundTable(rows: readonly BoundQuality[], framing: Framing): Table {
  const caption = [
    'Distance of the bound from the reference, as a share of the reference. A missing or wrong bound counts as infinitely far.',
    ...notesOf(framing, false),
  ];
  return tableOf(caption, rows, [
    ['Runs', ({ total }) => total],
    ['With a bound', ({ bounded }) => bounded],
    [
      'Median distance',
      ({ medianGap, total }) => (medianGap === null && total > 0 ? '∞' : percent(medianGap)),
    ],
    rows.some(({ unreferenced }) => unreferenced > 0) && ['No reference', ({ unreferenced }) => unreferenced],
  ]);
}

/** Time, objective and bound of every run of one instance. */
export function instanceTable(rows: readonly ResultRow[], { countBuilding }: Framing): Table {
  const { instance, sense, reference } = rows[0]!;
  const caption = [
    `Time, objective and bound on ${instance}.`,
    ...(reference === null ? [] : [`The reference is ${precise(reference)}.`]),
  ];
  // Some pipelines write an objective of 0 beside a claim of infeasibility.
  const claimed = ({ status }: ResultRow, value: number | null): string =>
    precise(status === 'infeasible' ? null : value);
  return tableOf(caption, rows, [
    new Set(rows.map(({ seed }) => seed)).size > 1 && ['Seed', ({ seed }) => seed],
    countBuilding && ['Building (s)', ({ buildSeconds }) => buildSeconds?.toFixed(3) ?? MISSING],
    ['Time (s)', ({ seconds }) => seconds?.toFixed(3) ?? MISSING],
    ['Objective', (row) => claimed(row, row.objective)],
    [sense === 'maximize' ? 'Upper bound' : 'Lower bound', (row) => claimed(row, row.bound)],
    ['Verdict', ({ verdict }) => ({ text: verdict, wrong: verdict in WRONG_VERDICTS })],
  ]);
}
