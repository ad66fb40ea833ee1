import { type ComponentChildren, h, type JSX } from 'preact';
import { formulationLabel } from '../../../results/arms.js';
import type { Progress } from '../../../store/progress.js';
import type { LiveWorker } from '../../../store/dispatch/running.js';
import { counted, numberText, formatDuration } from '../../../support/format.js';
import { sentences } from '../../captions/wording.js';
import { hint, link, section } from '../../charts/elements.js';
import { type Cell, type Table, tableOf, textColumn } from '../../charts/table.js';
import type { Workers } from '../api.js';
import { addressOf, runAddress } from './address.js';
import { loaded } from './controls.js';
import { dataTable } from './data-table.js';
import { useLive } from './live.js';

export function stateTag({ state, stuck }: Progress): JSX.Element {
  const tone = stuck ? 'wrong' : state === 'running' ? 'busy' : state === 'done' ? 'good' : '';
  return h('span', { class: `tag ${tone}` }, stuck ? 'stuck' : state);
}

/** The runs that a fault holds back, each group with its cause and its mend. */
function setAsideNotes({ setAside, stuck }: Progress): JSX.Element | false {
  const items = setAside.map(({ runs, cause, mend }) =>
    h(
      'li',
      null,
      h('strong', null, `${counted(runs, 'run')} set aside: `),
      cause,
      h('br', null),
      h('strong', null, 'To mend it: '),
      mend,
    ),
  );
  const last = stuck && h('li', null, 'Nothing else is left to run.');
  return items.length > 0 && h('ul', { class: 'notes faults', role: 'alert' }, items, last);
}

export function progressLine(sweep: string, progress: Progress): ComponentChildren {
  const { state, total, done, running, wrong, disputed, skipped, secondsLeft, pools } = progress;
  const facts = [
    done < total ? `${numberText(done)} of ${counted(total, 'run')}` : counted(total, 'run'),
    running > 0 && `${numberText(running)} running`,
    wrong > 0 &&
      h(
        'span',
        { class: 'wrong' },
        link(addressOf({ sweep, view: 'runs', verdict: 'wrong' }), `${numberText(wrong)} wrong`),
      ),
    disputed > 0 &&
      link(addressOf({ sweep, view: 'runs', verdict: 'disputed' }), `${numberText(disputed)} disputed`),
    skipped > 0 &&
      link(addressOf({ sweep, view: 'runs', verdict: 'skipped' }), `${numberText(skipped)} more skipped`),
    state === 'running' && secondsLeft !== null && `about ${formatDuration(secondsLeft)} left`,
    ...pools.map(
      ({ pool, pending, slots }) =>
        state === 'running' &&
        slots === 0 &&
        `${counted(pending, 'run')} waiting for a worker in the pool “${pool}”`,
    ),
  ];
  return [
    h('progress', { max: total || 1, value: done, 'aria-label': `Runs done in ${sweep}` }),
    h(
      'p',
      { class: 'facts' },
      facts.filter(Boolean).map((fact) => h('span', null, fact)),
    ),
    setAsideNotes(progress),
  ];
}

function runningCell({ note, running }: LiveWorker): Cell {
  const facts = running.map(
    (run) => ` · ${formulationLabel(run)} · ${run.solver} · ${formatDuration(run.seconds)}`,
  );
  const lines = running.map((run, index) =>
    h('div', null, link(runAddress(run.sweep, run.run), run.instance), facts[index]),
  );
  return {
    text: [...running.map(({ instance }, index) => instance + facts[index]!), note]
      .filter(Boolean)
      .join('; '),
    content: [lines.length > 0 ? lines : 'idle', note && hint(note)],
  };
}

const workerTable = ({ count, slots, listed }: Workers): Table =>
  tableOf<LiveWorker>({
    caption: sentences(
      count > 1 && `There are ${counted(count, 'worker')} with ${counted(slots, 'slot')}.`,
      listed.length < count && `The first ${listed.length} are listed.`,
    ),
    columns: [
      textColumn('Host', ({ host }) => host),
      textColumn('Pool', ({ pool }) => pool),
      textColumn('Slots in use', ({ running, slots }) => `${running.length} of ${slots}`),
      textColumn('CPU', ({ cpuModel }) => cpuModel),
      { heading: 'Running', cell: runningCell },
    ],
    groups: [{ title: '', items: listed }],
  });

export function WorkerSection(): JSX.Element {
  return section(
    'Workers',
    loaded(useLive('workers', new URLSearchParams(), 'activity'), (workers) =>
      workers.count === 0
        ? hint('None is running. ', h('code', null, 'hullsweep worker'), ' starts one.')
        : dataTable('Workers', workerTable(workers), { className: 'runs workers' }),
    ),
  );
}
