import type { JSX } from 'preact';
import { bySolver, formulationLabel } from '../../analysis/arms.js';
import type { Framing } from '../../analysis/study.js';
import { MIN_SECONDS, SHIFT_SECONDS } from '../../analysis/times.js';
import { EPSILON_AXIS, type Trend } from '../../analysis/trends.js';
import { type Axis, logAxis, logDomain, xAxis, yAxis } from './axes.js';
import { type Canvas, figure, legendOf, notesOf, type Panel } from './figure.js';
import { rounded, timeLabel } from './format.js';
import { fitted, hotspot, line, marker, type Pixel } from './marks.js';

const INSET = 18;

/** Where each value lies: ε on a log scale, other numbers on a linear one, and names evenly. */
function placesOf({ axis, values }: Trend): number[] {
  const numbers = values.map(Number);
  if (!numbers.every(Number.isFinite)) return values.map((_, index) => index);
  return axis === EPSILON_AXIS ? numbers.map(Math.log10) : numbers;
}

export function trendChart(trend: Trend, framing: Framing, canvas: Canvas): JSX.Element {
  const places = placesOf(trend);
  const [first = 0, last = 1] = [places[0], places.at(-1)];
  const placeOf = new Map(trend.values.map((value, index) => [value, places[index]!]));
  const floored = (seconds: number): number => Math.max(seconds, MIN_SECONDS);
  const domain = logDomain(
    trend.lines.flatMap(({ points }) => points.map(({ meanSeconds }) => floored(meanSeconds))),
  );

  const panels = bySolver(trend.lines).map(([title, arms]): Panel => ({
    title,
    draw(width, height, margin) {
      const x: Axis = {
        title: trend.axis,
        pixels: [0, width],
        at: (place) => INSET + ((place - first) / (last - first || 1)) * (width - 2 * INSET),
        ticks: [...placeOf].map(([value, place]) => [place, fitted(value, 70)]),
      };
      const y = logAxis(timeLabel(framing.countBuilding), domain, [height, 0]);
      const lines = arms.map(({ points, ...arm }) => {
        const style = canvas.styleOf(arm);
        const pixels = points.map(({ value, meanSeconds }): Pixel => [
          x.at(placeOf.get(value)!),
          y.at(floored(meanSeconds)),
        ]);
        return [
          points.length > 1 && line(pixels, style),
          points.map(({ meanSeconds, solved, finished }, index) => [
            marker(pixels[index]!, style, solved < finished),
            canvas.runLink &&
              hotspot(
                pixels[index]!,
                `${formulationLabel(arm)}: ${rounded(meanSeconds)} s, ${solved} of ${finished} solved`,
              ),
          ]),
        ];
      });
      return [xAxis(x, height), yAxis(y, width, margin), lines];
    },
  }));
  return figure({
    description: `Mean time against ${trend.axis}, one panel for each solver`,
    width: canvas.width,
    panels,
    legend: legendOf(trend.lines, canvas.styleOf),
    notes: [
      `Shifted geometric means (${SHIFT_SECONDS} s). Hollow: some runs are unsolved, and charged the limit.`,
      ...notesOf(framing),
    ],
    margin: 56,
  });
}
