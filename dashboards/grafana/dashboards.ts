import type { Builder, Dataquery } from '@grafana/grafana-foundation-sdk/cog';
import * as common from '@grafana/grafana-foundation-sdk/common';
import * as dashboard from '@grafana/grafana-foundation-sdk/dashboard';
import { PanelBuilder as Stat } from '@grafana/grafana-foundation-sdk/stat';
import { PanelBuilder as Table } from '@grafana/grafana-foundation-sdk/table';
import { PanelBuilder as TimeSeries } from '@grafana/grafana-foundation-sdk/timeseries';
import { PanelBuilder as Trend } from '@grafana/grafana-foundation-sdk/trend';
import { formulationLabel } from '../../results/arms.js';
import { MAX_DEFAULT_PANELS } from '../charts/layout.js';
import { BUILD_TIME_CHOICES, MIN_SECONDS } from '../../analysis/comparable/times.js';
import { REFORMULATION_NAMES } from '../../gdp/reformulations/index.js';
import { type ArmStyle, armStyle, VIRTUAL_BEST_STYLE } from '../charts/arm-style.js';
import * as solvedSql from '../../store/grafana/solved-queries.js';
import * as sql from '../../store/grafana/queries.js';

export const DATA_SOURCE = { type: 'grafana-postgresql-datasource', uid: 'hullsweep' };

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

const PASTE_ADDRESS = 'Paste the address that “hullsweep status” prints into the box “Page address”.';

/** The address holds the page's token. So the reader pastes it, and Grafana keeps it out of its own address and links. */
function pageAddress(): Builder<dashboard.VariableModel> {
  const box = new dashboard.TextBoxVariableBuilder('page').label('Page address').description(PASTE_ADDRESS);
  return { build: () => ({ ...box.build(), skipUrlSync: true }) };
}

function board(uid: string, title: string): dashboard.DashboardBuilder {
  const others = new dashboard.DashboardLinkBuilder('hullsweep')
    .type(dashboard.DashboardLinkType.Dashboards)
    .tags(['hullsweep'])
    .includeVars(true);
  const ranking = new dashboard.DashboardLinkBuilder('Ranking and outcomes')
    .type(dashboard.DashboardLinkType.Link)
    .url('${page:raw}&sweep=${name:percentencode}')
    .tooltip(PASTE_ADDRESS)
    .targetBlank(true);
  return new dashboard.DashboardBuilder(title)
    .uid(`hullsweep-${uid}`)
    .tags(['hullsweep'])
    .readonly()
    .refresh('1m')
    .time({ from: 'now-24h', to: 'now' })
    .link(others)
    .link(ranking)
    .withVariable(choice('sweep', 'Sweep', sql.SWEEP_CHOICES))
    .withVariable(choice('name', 'Name', sql.SWEEP_NAME).hide(dashboard.VariableHide.HideVariable))
    .withVariable(pageAddress());
}

const lineOf = ({ colour, dash }: ArmStyle): dashboard.DynamicConfigValue[] => [
  { id: 'color', value: { mode: 'fixed', fixedColor: colour } },
  { id: 'custom.lineStyle', value: dash.length > 0 ? { fill: 'dash', dash } : { fill: 'solid' } },
];

function solvedAgainstTime(): Trend {
  // The name that Grafana gives the first column of a matrix.
  const seconds = 'seconds\\curve';
  const trend = panel(
    new Trend(),
    '${solver:text}',
    solvedSql.solvedAgainstTime(MAX_DEFAULT_PANELS, MIN_SECONDS),
    14,
  )
    .description(
      'Wrong, disputed and pending runs are not counted, and what a race dropped has no curve. The ranking on hullsweep’s page says how many solved runs are unchecked.',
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
    .overrideByName(solvedSql.VIRTUAL_BEST, [
      ...lineOf(VIRTUAL_BEST_STYLE),
      { id: 'custom.lineWidth', value: 4 },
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
      )
      .withPanel(
        panel(new Table(), 'Wrong answers, then disputed ones (the first 1,000)', sql.WRONG_ANSWERS, 10),
      ),
    board('solved', 'Solved against time')
      .withVariable(buildTime())
      .withVariable(panelAxis())
      // The variable is called `solver` whatever makes the panels, so that saved addresses keep working.
      .withVariable(
        choice('solver', 'Panels', solvedSql.panelChoices(MAX_DEFAULT_PANELS))
          .multi(true)
          .includeAll(true)
          .current({ text: 'All', value: '$__all' }),
      )
      .withPanel(solvedAgainstTime()),
    board('workers', 'Workers')
      .withPanel(panel(new Table(), 'Workers', sql.WORKERS, 10))
      .withPanel(panel(new Table(), 'Running now', sql.RUNNING, 12)),
  ].map((builder) => {
    const built = builder.build();
    built.panels?.forEach((each, index) => (each.id = index + 1));
    return built;
  });
}
