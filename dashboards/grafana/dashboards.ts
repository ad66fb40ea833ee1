import type { Builder, Dataquery } from '@grafana/grafana-foundation-sdk/cog';
import * as common from '@grafana/grafana-foundation-sdk/common';
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import { PanelBuilder as Stat } from '@grafana/grafana-foundation-sdk/stat';
import { PanelBuilder as Table } from '@grafana/grafana-foundation-sdk/table';
import { PanelBuilder as TimeSeries } from '@grafana/grafana-foundation-sdk/timeseries';
import { PanelBuilder as Trend } from '@grafana/grafana-foundation-sdk/trend';
import { formulationLabel } from '../../results/arms.js';
import { DROP_EVIDENCE_RULE } from '../captions/race.js';
import { BEST_COLOURED, MAX_COLOURED, MAX_DEFAULT_PANELS } from '../charts/layout.js';
import { RACE_TITLE } from '../charts/race-table.js';
import { BUILD_TIME_CHOICES, MIN_SECONDS, SHIFT_SECONDS } from '../../analysis/times.js';
import { REFORMULATION_NAMES } from '../../gdp/reformulations/index.js';
import { type ArmStyle, armStyle, GREY_STYLE, VIRTUAL_BEST_STYLE } from '../charts/arm-style.js';
import * as armSql from '../../store/grafana-arm-queries.js';
import * as sql from '../../store/grafana-queries.js';

export const DATA_SOURCE = { type: 'grafana-postgresql-datasource', uid: 'hullsweep' };

const RULES: armSql.ArmRules = {
  shiftSeconds: SHIFT_SECONDS,
  minSeconds: MIN_SECONDS,
  maxDefaultPanels: MAX_DEFAULT_PANELS,
  maxColoured: MAX_COLOURED,
  bestColoured: BEST_COLOURED,
};

/** The SDK has no builder for Postgres queries. */
function query(rawSql: string): Builder<Dataquery> {
  const target = {
    refId: 'A',
    datasource: DATA_SOURCE,
    editorMode: 'code',
    format: 'table',
    rawQuery: true,
    rawSql,
  };
  return { build: () => ({ ...target, _implementsDataqueryVariant: () => undefined }) };
}

function panel<Panel extends Stat | Table | TimeSeries | Trend>(
  builder: Panel,
  title: string,
  rawSql: string,
  height: number,
): Panel {
  builder.title(title).datasource(DATA_SOURCE).withTarget(query(rawSql)).span(24).height(height);
  return builder;
}

const choice = (name: string, label: string, rawSql: string): dashboard.QueryVariableBuilder =>
  new dashboard.QueryVariableBuilder(name)
    .label(label)
    .datasource(DATA_SOURCE)
    .query(rawSql)
    .refresh(dashboard.VariableRefresh.OnDashboardLoad)
    .allowCustomValue(false);

const buildTime = (): dashboard.CustomVariableBuilder =>
  new dashboard.CustomVariableBuilder('building')
    .label('Build time')
    .description('auto counts it when it is more than 1% of some curve’s time')
    .values(BUILD_TIME_CHOICES.join(','))
    .current({ text: 'auto', value: 'auto' });

const panelAxis = (): dashboard.CustomVariableBuilder =>
  new dashboard.CustomVariableBuilder('panels')
    .label('A panel for each')
    .description('auto puts the curves that should be compared in one panel')
    .values('auto,solver,reformulation,none')
    .current({ text: 'auto', value: 'auto' });

function board(uid: string, title: string): dashboard.DashboardBuilder {
  const others = new dashboard.DashboardLinkBuilder('hullsweep')
    .type(dashboard.DashboardLinkType.Dashboards)
    .tags(['hullsweep'])
    .includeVars(true);
  return new dashboard.DashboardBuilder(title)
    .uid(`hullsweep-${uid}`)
    .tags(['hullsweep'])
    .readonly()
    .refresh('1m')
    .time({ from: 'now-24h', to: 'now' })
    .link(others)
    .withVariable(choice('sweep', 'Sweep', sql.SWEEP_CHOICES));
}

const lineOf = ({ colour, dash }: ArmStyle): dashboard.DynamicConfigValue[] => [
  { id: 'color', value: { mode: 'fixed', fixedColor: colour } },
  { id: 'custom.lineStyle', value: dash.length > 0 ? { fill: 'dash', dash } : { fill: 'solid' } },
];

function solvedAgainstTime(): Trend {
  // The name that Grafana gives the first column of a matrix.
  const seconds = 'seconds\\curve';
  const trend = panel(new Trend(), '${solver:text}', armSql.solvedAgainstTime(RULES), 14)
    .description(
      'Wrong, disputed and pending runs are not counted, and what a race dropped has no curve. The ranking on the Outcomes dashboard says how many solved runs are unchecked.',
    )
    .repeat('solver')
    .repeatDirection('h')
    .maxPerRow(3)
    .withTransformation({
      id: 'groupingToMatrix',
      options: { rowField: 'seconds', columnField: 'curve', valueField: 'solved' },
    })
    .withTransformation({
      id: 'convertFieldType',
      options: { conversions: [{ targetField: seconds, destinationType: 'number' }] },
    })
    .xField(seconds)
    .lineInterpolation(common.LineInterpolation.StepAfter)
    .lineWidth(2)
    .showPoints(common.VisibilityMode.Never)
    .axisLabel('Solved')
    .legend(
      new common.VizLegendOptionsBuilder()
        .showLegend(true)
        .displayMode(common.LegendDisplayMode.Table)
        .calcs(['lastNotNull']),
    )
    .overrideByName(seconds, [
      { id: 'custom.scaleDistribution', value: { type: 'log', log: 10 } },
      { id: 'custom.axisLabel', value: 'Seconds' },
    ])
    .overrideByName(armSql.VIRTUAL_BEST, [
      ...lineOf(VIRTUAL_BEST_STYLE),
      { id: 'custom.lineWidth', value: 4 },
    ])
    .overrideByRegexp(`/^${armSql.GREY_MARK}.*/`, [
      ...lineOf(GREY_STYLE),
      { id: 'custom.lineWidth', value: 1 },
      { id: 'custom.hideFrom', value: { legend: true, tooltip: false, viz: false } },
    ]);
  for (const name of REFORMULATION_NAMES) {
    trend.overrideByRegexp(`/^${name}( \\(ε = .*)?$/`, lineOf(armStyle(name)));
  }
  for (const name of ['hull', 'hull-simplified']) {
    for (const epsilon of [1e-1, 1e-2, 1e-3, 1e-5, 1e-6]) {
      trend.overrideByName(
        formulationLabel({ reformulation: name, epsilon }),
        lineOf(armStyle(name, epsilon)),
      );
    }
  }
  return trend;
}

export function buildDashboards(): dashboard.Dashboard[] {
  const lastValue = new common.ReduceDataOptionsBuilder().calcs(['lastNotNull']);
  const means = `The mean is geometric, shifted by ${SHIFT_SECONDS} s, over finished runs; an unsolved run is charged its limit.`;
  const ratios =
    'The speed ratio is the baseline’s mean over the row’s, on the instances that both finished. An unchecked run is solved but rests on no checked point. A row that a race dropped comes last, and covers only the instances that it ran.';
  return [
    board('progress', 'Progress')
      .withPanel(
        panel(new Stat(), 'Runs', sql.COUNTS, 5)
          .reduceOptions(lastValue)
          .colorMode(common.BigValueColorMode.None),
      )
      .withPanel(
        panel(new TimeSeries(), 'Runs done', sql.DONE_OVER_TIME, 9).lineInterpolation(
          common.LineInterpolation.StepAfter,
        ),
      )
      .withPanel(
        panel(new Table(), 'Pending runs by pool', sql.POOLS, 6).description(
          'A pool with no slots has no worker, and its runs wait.',
        ),
      ),
    board('solved', 'Solved against time')
      .withVariable(buildTime())
      .withVariable(panelAxis())
      // The variable is called `solver` whatever makes the panels, so that saved addresses keep working.
      .withVariable(
        choice('solver', 'Panels', armSql.panelChoices(RULES))
          .multi(true)
          .includeAll(true)
          .current({ text: 'All', value: '$__all' }),
      )
      .withVariable(
        choice('colour', 'In colour', armSql.curveChoices(RULES))
          .multi(true)
          .current({ text: 'the best few', value: 'best' }),
      )
      .withPanel(solvedAgainstTime()),
    board('outcomes', 'Outcomes')
      .withVariable(buildTime())
      .withPanel(panel(new Table(), 'Ranking', armSql.ranking(RULES), 10).description(`${means} ${ratios}`))
      .withPanel(panel(new Table(), 'Outcomes', armSql.outcomes(RULES), 14).description(means))
      .withPanel(
        panel(new Table(), 'Wrong answers, then disputed ones (the first 1,000)', sql.WRONG_ANSWERS, 10),
      )
      .withPanel(panel(new Table(), RACE_TITLE, armSql.drops(RULES), 10).description(DROP_EVIDENCE_RULE)),
    board('workers', 'Workers')
      .withPanel(panel(new Table(), 'Workers', sql.WORKERS, 10))
      .withPanel(panel(new Table(), 'Running now', sql.RUNNING, 12)),
  ].map((builder) => {
    const built = builder.build();
    built.panels?.forEach((each, index) => (each.id = index + 1));
    return built;
  });
}
