import type { JSX } from 'preact';
import type { ArmPair } from '../../analysis/arm-pair.js';
import type { Framing } from '../../analysis/study.js';
import { MIN_SECONDS } from '../../analysis/times.js';
import { logAxis, logDomain, xAxis, yAxis } from './axes.js';
import { type Canvas, figure, notesOf, type Panel } from './figure.js';
import { rounded } from './format.js';
import { fitted, hotspot, label, marker, type Pixel, rule } from './marks.js';

export interface Scatter extends Pick<ArmPair, 'other' | 'points'> {
  readonly title: string;
  readonly baselineLabel: string;
  readonly otherLabel: string;
}

const floored = ({ value }: { value: number }): number => Math.max(value, MIN_SECONDS);

/** One arm's time against another's, a point an instance. A point leads to the slower of its two runs. */
export function scatterChart(scatters: readonly Scatter[], framing: Framing, canvas: Canvas): JSX.Element {
  const { runLink } = canvas;
  const domain = logDomain(
    scatters.flatMap(({ points }) =>
      points.flatMap(({ baseline, other }) => [floored(baseline), floored(other)]),
    ),
  );
  const panelOf = ({ title, baselineLabel, otherLabel, other: arm, points }: Scatter): Panel => ({
    title,
    draw(side, _, margin) {
      const x = logAxis(`${fitted(baselineLabel, side - 24)} (s)`, domain, [0, side]);
      const y = logAxis(`${fitted(otherLabel, side - 24)} (s)`, domain, [side, 0]);
      const faint = { 'font-size': 11, 'fill-opacity': 0.7 };
      const marks = points.map(({ instance, baseline, other }) => {
        const pixel: Pixel = [x.at(floored(baseline)), y.at(floored(other))];
        const [first, second] = [baseline, other].map(({ value, solved }) =>
          solved ? `${rounded(value)} s` : 'unsolved',
        );
        const slower = other.value >= baseline.value ? other : baseline;
        return [
          marker(pixel, canvas.styleOf(arm), !baseline.solved || !other.solved),
          runLink && hotspot(pixel, `${instance}: ${second} against ${first}`, runLink(slower.run)),
        ];
      });
      return [
        xAxis(x, side),
        yAxis(y, side, margin),
        rule([0, side], [side, 0], 0.45),
        label('slower', [6, 14], faint),
        label('faster', [side - 6, side - 7], { ...faint, 'text-anchor': 'end' }),
        marks,
      ];
    },
  });
  return figure({
    description: 'The time of one arm against that of another, one point for each instance',
    width: canvas.width,
    panels: scatters.map(panelOf),
    legend: [],
    notes: [
      'Hollow: unsolved by one arm or both, and charged the limit.',
      ...(framing.seeds > 1 ? ['A point is the mean over seeds.'] : []),
      ...notesOf(framing),
    ],
    margin: 56,
    square: true,
  });
}
