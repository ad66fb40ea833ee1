import { extent, range } from 'd3-array';
import { scaleLinear, scaleLog } from 'd3-scale';
import { type ComponentChildren, h } from 'preact';
import { tickText } from './format.js';
import { label, rule, textWidth, translate } from './marks.js';

export interface Axis {
  readonly title: string;
  readonly pixels: readonly [start: number, end: number];
  readonly at: (value: number) => number;
  readonly ticks: readonly (readonly [value: number, text: string])[];
  /** Every second label of a horizontal axis goes a line lower, so that long ones fit. */
  readonly staggered?: boolean;
}

type Pixels = Axis['pixels'];

/** A little more than these positive values span, and at least a decade, so that the axis has a label. */
export function logDomain(values: Iterable<number>): [number, number] {
  const [low = 1, high = 1] = extent(values);
  const room = Math.max(1.25, Math.sqrt((10 * low) / high));
  return [low / room, high * room];
}

export function logAxis(
  title: string,
  domain: readonly [number, number],
  pixels: Pixels,
  text = tickText,
): Axis {
  const [low, high] = [Math.log10(domain[0]), Math.log10(domain[1])];
  const pixelsPerDecade = Math.abs(pixels[1] - pixels[0]) / (high - low);
  const stride = Math.ceil(26 / pixelsPerDecade);
  const values = range(Math.floor(low), high + 1)
    .filter((power) => power % stride === 0)
    .flatMap((power) => (pixelsPerDecade > 125 ? [1, 2, 5] : [1]).map((digit) => Number(`${digit}e${power}`)))
    .filter((value) => value >= domain[0] && value <= domain[1]);
  return {
    title,
    pixels,
    at: scaleLog(domain, pixels),
    ticks: values.map((value) => [value, text(value)]),
  };
}

const ROUND_RATIOS = {
  fine: [0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5],
  coarse: [0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20],
};

/** A log axis for ratios, which may span far less than a decade. */
export function ratioAxis(title: string, domain: readonly [number, number], pixels: Pixels): Axis {
  const axis = logAxis(title, domain, pixels);
  const span = domain[1] / domain[0];
  if (axis.ticks.length >= 3 || span > 30) return axis;
  if (span < 3) return { ...axis, ticks: linearAxis(title, domain, pixels).ticks };
  const shown = ROUND_RATIOS[span < 8 ? 'fine' : 'coarse'].filter(
    (value) => value >= domain[0] && value <= domain[1],
  );
  return { ...axis, ticks: shown.map((value) => [value, tickText(value)]) };
}

export function linearAxis(
  title: string,
  domain: readonly [number, number],
  pixels: Pixels,
  text = tickText,
): Axis {
  const at = scaleLinear(domain, pixels);
  const values = at.ticks(Math.max(2, Math.min(6, Math.abs(pixels[1] - pixels[0]) / 45)));
  return { title, pixels, at, ticks: values.map((value) => [value, text(value)]) };
}

/** Draws an axis below a plot of this height. A label that would run into the one before it is left out. */
export function xAxis(
  { title, pixels: [start, end], at, ticks, staggered }: Axis,
  height: number,
): ComponentChildren {
  const free = [-Infinity, -Infinity];
  const marks = ticks.map(([value, text], index) => {
    const [x, row] = [at(value), staggered ? index % 2 : 0];
    const fits = x - textWidth(text) / 2 >= free[row]!;
    if (fits) free[row] = x + textWidth(text) / 2 + 4;
    return [
      rule([x, 0], [x, height], 0.1),
      rule([x, height], [x, height + 4], 0.6),
      fits && label(text, [x, height + 16 + 13 * row]),
    ];
  });
  return h(
    'g',
    { 'text-anchor': 'middle' },
    marks,
    rule([start, height], [end, height], 0.6),
    label(title, [(start + end) / 2, height + (staggered ? 42 : 35)]),
  );
}

/** The horizontal lines of a grid, between two horizontal positions. */
export function yGrid({ at, ticks }: Axis, [start, end]: Pixels): ComponentChildren {
  return ticks.map(([value]) => rule([start, at(value)], [end, at(value)], 0.1));
}

/** Draws an axis left of a plot of this width, with its title `margin` pixels out, or with none for 0. */
export function yAxis(axis: Axis, width: number, margin: number): ComponentChildren {
  const { title, pixels, at, ticks } = axis;
  return [
    yGrid(axis, [0, width]),
    ticks.map(([value, text]) => label(text, [-6, at(value) + 4], { 'text-anchor': 'end' })),
    rule([0, pixels[0]], [0, pixels[1]], 0.6),
    margin > 0 &&
      label(title, [0, 0], {
        'text-anchor': 'middle',
        transform: `${translate(12 - margin, (pixels[0] + pixels[1]) / 2)} rotate(-90)`,
      }),
  ];
}
