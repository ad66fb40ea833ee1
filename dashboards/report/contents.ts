import type { JSX } from 'preact';
import { type ArmPair, comparePair } from '../../analysis/arm-pair.js';
import { bySolver, formulationLabel, groupBy, solveArms } from '../../analysis/arms.js';
import { boundQualities } from '../../analysis/bound-quality.js';
import { readTraceAreas } from '../../analysis/integrals.js';
import { outcomeOf } from '../../analysis/outcomes.js';
import { performanceProfiles } from '../../analysis/profiles.js';
import { solvedPanels } from '../../analysis/solved-curves.js';
import { statisticsOf } from '../../analysis/statistics.js';
import { distinctRuns, type Study } from '../../analysis/study.js';
import { timeMeasure } from '../../analysis/times.js';
import { EPSILON_AXIS, trendAxes, trendOf } from '../../analysis/trends.js';
import type { Database } from '../../store/database.js';
import type { Canvas } from '../charts/figure.js';
import { scatterChart } from '../charts/scatter-chart.js';
import { boundChart, profileChart } from '../charts/share-charts.js';
import { solvedChart } from '../charts/solved-chart.js';
import { boundTable, outcomeTable, speedTable, statisticsTable, type Table } from '../charts/tables.js';
import { trendChart } from '../charts/trend-chart.js';
import { fileStem } from './file-names.js';

/** Finer than print can show. */
const MAX_STEPS = 8000;
const MAX_SCATTER_POINTS = 400;

export type Records = readonly Readonly<Record<string, string | number | boolean | null>>[];

/** One figure or table, or one of each, with the numbers behind it. */
export interface Item {
  readonly stem: string;
  readonly title: string;
  readonly chart?: (canvas: Canvas) => JSX.Element;
  readonly table?: Table;
  /** Unrounded and unthinned, for the CSV file. */
  readonly records?: () => Records;
}

/** Each arm against its solver's baseline; where each solver has one arm, against the first solver. */
function pairsOf(study: Study, baselineName: string): ArmPair[] {
  const solving = solveArms(study.arms);
  const groups = bySolver(solving).map(([, arms]) => arms);
  const pairs: ArmPair[] = [];
  for (const arms of groups.length === solving.length ? [solving] : groups) {
    const baseline = arms.find(({ reformulation }) => reformulation === baselineName) ?? arms[0]!;
    for (const arm of arms.filter((other) => other !== baseline))
      pairs.push(comparePair(baseline, arm, timeMeasure(study.countBuilding), MAX_SCATTER_POINTS));
  }
  return pairs;
}

function solvedItem(study: Study): Item {
  const panels = solvedPanels(study, MAX_STEPS);
  const records = (): Records =>
    solvedPanels(study, Infinity).flatMap(({ solver, curves }) =>
      curves.flatMap(({ arm, times, gaps }) => {
        const curve = {
          solver,
          reformulation: arm?.reformulation ?? null,
          epsilon: arm?.epsilon ?? null,
          virtualBest: !arm,
        };
        return [
          ...times.map(([seconds, count, run, instance]) => ({
            ...curve,
            seconds,
            gap: null,
            count,
            instance,
            run,
          })),
          ...gaps.map(([gap, count, run, instance]) => ({
            ...curve,
            seconds: null,
            gap,
            count,
            instance,
            run,
          })),
        ];
      }),
    );
  return {
    stem: 'solved-against-time',
    title: 'Solved against time',
    chart: (canvas) => solvedChart(panels, study, canvas),
    records,
  };
}

function comparisonItems(study: Study, pairs: readonly ArmPair[]): Item[] {
  const profiles = performanceProfiles(study, MAX_STEPS);
  const { acrossSolvers } = profiles;
  const labelOf = (arm: ArmPair['other']): string => (acrossSolvers ? arm.solver : formulationLabel(arm));
  const scatters = pairs.map(({ baseline, other, points }) => ({
    solver: other.solver,
    title: acrossSolvers ? '' : other.solver,
    baselineLabel: labelOf(baseline),
    otherLabel: labelOf(other),
    other,
    points,
  }));
  return [
    {
      stem: 'performance-profiles',
      title: 'Performance profiles',
      chart: (canvas) => profileChart(profiles, study, canvas),
      records: () =>
        performanceProfiles(study, Infinity).curves.flatMap(({ steps, total, ...arm }) =>
          steps.map(([ratio, count, run, instance]) => ({
            ...arm,
            ratio,
            share: count / total,
            instance,
            run,
          })),
        ),
    },
    {
      stem: 'speed-ratios',
      title: 'Speed ratios',
      table: speedTable(pairs, study, labelOf),
      records: () =>
        pairs.map(({ baseline, other, speed }) => ({
          ...other,
          baselineSolver: baseline.solver,
          baselineReformulation: baseline.reformulation,
          baselineEpsilon: baseline.epsilon,
          instances: speed?.instances ?? 0,
          ratio: speed?.ratio ?? null,
          intervalLow: speed?.interval?.[0] ?? null,
          intervalHigh: speed?.interval?.[1] ?? null,
          p: speed?.test?.p ?? null,
        })),
    },
    ...[...groupBy(scatters, ({ solver }) => solver)].map(([solver, panels]): Item => ({
      stem: `scatter-${fileStem(solver)}`,
      title: `Time against the baseline’s: ${solver}`,
      chart: (canvas) => scatterChart(panels, study, canvas),
    })),
  ];
}

function trendItem(study: Study, axis: string): Item {
  const trend = trendOf(study, axis);
  return {
    stem: `time-against-${axis === EPSILON_AXIS ? 'epsilon' : fileStem(axis)}`,
    title: `Time against ${axis}`,
    chart: (canvas) => trendChart(trend, study, canvas),
    records: () => trend.lines.flatMap(({ points, ...arm }) => points.map((point) => ({ ...arm, ...point }))),
  };
}

/** The figures and tables that this study has data for. */
export async function readItems(database: Database, study: Study, baseline: string): Promise<Item[]> {
  const solving = solveArms(study.arms);
  const areas = await readTraceAreas(database, distinctRuns(solving));
  const pairs = pairsOf(study, baseline);
  const outcomes = study.arms.map((arm) => outcomeOf(arm, study.countBuilding));
  const statistics = statisticsOf(study, areas);
  const bounds = boundQualities(study, MAX_STEPS);
  const { countBuilding } = study;
  const items: (Item | false)[] = [
    solving.length > 0 && solvedItem(study),
    {
      stem: 'outcomes',
      title: 'Outcomes',
      table: outcomeTable(outcomes, study),
      records: () =>
        outcomes.map(({ solver, reformulation, epsilon, mode, counts, total, unchecked }) => ({
          solver,
          reformulation,
          epsilon,
          mode,
          ...counts,
          total,
          unchecked,
        })),
    },
    solving.length > 0 && {
      stem: 'statistics',
      title: 'Statistics',
      table: statisticsTable(statistics, study),
      records: () => statistics.map((row) => ({ ...row, countBuilding })),
    },
    ...(pairs.length > 0 ? comparisonItems(study, pairs) : []),
    bounds.length > 0 && {
      stem: 'bound-quality',
      title: 'Bound quality',
      chart: (canvas) => boundChart(bounds, study, canvas),
      table: boundTable(bounds, study),
      records: () =>
        bounds.map(({ solver, reformulation, epsilon, mode, total, bounded, unreferenced, medianGap }) => ({
          solver,
          reformulation,
          epsilon,
          mode,
          total,
          bounded,
          unreferenced,
          medianGap,
        })),
    },
    ...trendAxes(study)
      .filter((axis) => axis !== 'seed')
      .map((axis) => trendItem(study, axis)),
  ];
  return items.filter((item) => item !== false);
}
