import { type ComponentChildren, h, type JSX } from 'preact';
import type { Ranking } from '../../../analysis/ranking/ranking.js';
import { armKey } from '../../../results/arms.js';
import { dropRule } from '../../captions/race.js';
import { leadSentences } from '../../captions/ranking.js';
import { hint, lead, link, section } from '../../charts/elements.js';
import type { Look } from '../../charts/look.js';
import { RACE_TITLE, raceTable } from '../../charts/race-table.js';
import { findingSections, runColumns, runTable } from '../../charts/run-table.js';
import { solvedChart } from '../../charts/solved-chart.js';
import type { Row } from '../../charts/table.js';
import { outcomeTable, rankingTable, type RunsLink } from '../../charts/tables.js';
import { STUDY_KEYS } from '../query-keys.js';
import { addressOf, change, changed, picked } from './address.js';
import { chart } from './chart.js';
import { armOptions, choice, empty, toolbar } from './controls.js';
import { dataTable } from './data-table.js';
import { AfterFirstFrame } from './first-frame.js';
import { colourPicker, hasGreyCurves, layoutControls } from './layout-controls.js';
import { useLive } from './live.js';
import { PagedTools, pagedSorting } from './paged-table.js';
import { WorkerSection } from './progress.js';
import { framedView, type ViewProps } from './sweep-frame.js';

function rankingSection(
  ranking: Ranking,
  look: Look,
  query: URLSearchParams,
  runsLink: RunsLink,
): ComponentChildren {
  const { varying } = look.framing;
  const baselines = new Set(ranking.arms.flatMap(({ baseline }) => (baseline ? [armKey(baseline)] : [])));
  // The address can name a solver or a reformulation, which gives each arm a baseline of its own.
  const [only] = baselines.size === 1 ? baselines : [];
  const named = only === undefined ? ([['', query.get('baseline') ?? '']] as const) : [];
  const options = [...named, ...armOptions(ranking.arms, varying)];
  const isPinned = ({ arm }: Row): boolean =>
    arm !== undefined && (baselines.has(armKey(arm)) || (hasGreyCurves(look.layout) && look.isColoured(arm)));
  return section(
    'Ranking',
    lead(leadSentences(ranking, varying)),
    ranking.arms.length > 1 &&
      toolbar(choice('Baseline', only ?? '', options, (baseline) => change({ baseline }))),
    dataTable('Ranking', rankingTable(ranking, look, runsLink), {
      className: 'numbers ranking',
      isPinned,
      picker: colourPicker(look),
    }),
  );
}

export function Overview(props: ViewProps): JSX.Element {
  const { sweep, query } = props;
  const scope = picked(query, STUDY_KEYS);
  const runsLink: RunsLink = (arm, verdict) =>
    addressOf({ view: 'runs', arm: armKey(arm), mode: arm.mode ?? 'solve', verdict }, scope);
  return framedView(useLive('overview', scope, 'results'), props, (view, look) => [
    view.ranking.arms.length > 0 && rankingSection(view.ranking, look, query, runsLink),
    view.framing.race &&
      section(
        RACE_TITLE,
        view.dropped.length > 0
          ? dataTable(RACE_TITLE, raceTable(view.dropped, look))
          : hint(`None is dropped. ${dropRule(view.framing.race, view.framing.varying)}`),
      ),
    findingSections(view, ({ total, runs }, verdict) => {
      const whole = changed(scope, { view: 'runs', verdict });
      return [
        h(PagedTools, { title: `${verdict} runs`, query: whole, route: 'runs' }),
        runTable(runs, sweep, look, pagedSorting(whole, runColumns(look))),
        runs.length < total &&
          hint(`The first ${runs.length} are shown. `, link(addressOf({}, whole), 'See them all')),
      ];
    }),
    section(
      'Solved against time',
      view.panels.length > 0
        ? [
            layoutControls(
              look,
              query,
              view.panels.some(({ curves }) => curves.some(({ arm }) => arm && !look.isColoured(arm))),
            ),
            chart('Solved against time', look, (own) => solvedChart(view.panels, own)),
          ]
        : empty(
            view.ranking.arms.length > 0
              ? 'The race dropped all of these; the comparison shows them on the instances that they ran.'
              : 'These runs give bounds only; the comparison shows them.',
          ),
    ),
    h(AfterFirstFrame, {
      show: () => [
        section(
          'Outcomes',
          dataTable('Outcomes', outcomeTable(view.outcomes, look, runsLink), {
            isPinned: ({ wrong }) => Boolean(wrong),
          }),
        ),
        !view.framing.imported && h(WorkerSection, null),
      ],
    }),
  ]);
}
