// What the reader can choose of a chart: its panels, its curves, and which of many get a colour.
import { type ComponentChildren, h } from 'preact';
import { armChoiceText } from '../../../analysis/comparable/arm-choice.js';
import type { Layout } from '../../../analysis/curves/layout.js';
import type { ArmName } from '../../../results/arms.js';
import { MAX_COLOURED, NO_PANELS } from '../../charts/layout.js';
import type { Look } from '../../charts/look.js';
import type { Row } from '../../charts/table.js';
import { change } from './address.js';
import { choice, plainOptions, toolbar } from './controls.js';

function armOfKey(key: string): ArmName {
  const [solver, reformulation, epsilon] = JSON.parse(key) as [string, string, number | null];
  return { solver, reformulation, epsilon };
}

/** The value of `highlight` that keeps the present colours, but gives this arm's curve one or takes it away. */
export function toggledHighlight({ places, colouredCurves }: Layout, curve: string): string[] {
  const curves = colouredCurves.includes(curve)
    ? colouredCurves.filter((other) => other !== curve)
    : [...colouredCurves.slice(0, MAX_COLOURED - 1), curve];
  return curves.map((kept) => armChoiceText(armOfKey(places.find((place) => place.curve === kept)!.key)));
}

export const hasGreyCurves = ({ places }: Layout): boolean => places.some(({ coloured }) => !coloured);

/** A tick box for each row of the ranking, where not all curves have a colour. */
export function colourPicker(look: Look): ((row: Row) => ComponentChildren) | undefined {
  if (!hasGreyCurves(look.layout)) return undefined;
  return ({ arm }) =>
    arm &&
    h('input', {
      type: 'checkbox',
      checked: look.isColoured(arm),
      // The first colour is the baseline's, which always has one.
      disabled: look.curveOf(arm) === look.layout.colouredCurves[0],
      'aria-label': `Draw ${look.curveOf(arm)} in colour`,
      onChange: () => change({ highlight: toggledHighlight(look.layout, look.curveOf(arm)) }),
    });
}

export function layoutControls(
  { layout }: Look,
  query: URLSearchParams,
  hasGrey = hasGreyCurves(layout),
): ComponentChildren {
  const axes = plainOptions(layout.axes);
  const rest = [['', 'all the rest']] as const;
  const select = (title: string, key: 'panel' | 'curve', value: string | null, options: typeof axes) =>
    choice(title, value ?? '', options, (axis) => change({ [key]: axis || null, highlight: null }));
  const controls = [
    axes.length > 1 && [
      select('A panel for each', 'panel', layout.panel, [
        [NO_PANELS, '(one panel)'],
        ...axes,
        ...(query.has('curve') ? rest : []),
      ]),
      select('A colour for each', 'curve', query.has('curve') ? layout.curve : null, [...rest, ...axes]),
    ],
    query.has('highlight') && h('button', { onClick: () => change({ highlight: null }) }, 'Colour the best'),
    hasGrey &&
      h(
        'span',
        { class: 'choice wraps' },
        'Click a grey curve, or tick its row in the ranking, to colour it.',
      ),
  ].filter(Boolean);
  return controls.length > 0 && toolbar(controls);
}
