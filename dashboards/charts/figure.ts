import { type ComponentChildren, h, type JSX } from 'preact';
import { type Formulation, formulationLabel } from '../../analysis/arms.js';
import { counted, type Framing, numberText } from '../../analysis/study.js';
import type { ArmStyle, StyleOf } from './arm-style.js';
import {
  fitted,
  FONT_SIZE,
  label,
  type RunLink,
  swatch,
  SWATCH_WIDTH,
  textWidth,
  translate,
} from './marks.js';

/** Where a chart is shown. */
export interface Canvas {
  readonly width: number;
  readonly styleOf: StyleOf;
  readonly runLink?: RunLink;
}

export interface Panel {
  readonly title: string;
  /** Draws the plot, with its top left corner at the origin and its axes outside. */
  readonly draw: (width: number, height: number, margin: number) => ComponentChildren;
}

export type Legend = readonly (readonly [text: string, style: ArmStyle])[];

export interface Figure {
  /** For readers who cannot see it. */
  readonly description: string;
  readonly width: number;
  readonly panels: readonly Panel[];
  readonly legend: Legend;
  /** Printed on the figure, so that they travel with it. */
  readonly notes: readonly string[];
  /** The room left of each plot, for its axis. */
  readonly margin?: number;
  readonly square?: boolean;
}

const MIN_PANEL_WIDTH = 280;
const MAX_PANEL_WIDTH = 720;
const LINE_HEIGHT = 19;
const [ABOVE, BELOW, RIGHT] = [28, 46, 16];

export function legendOf(arms: readonly Formulation[], styleOf: StyleOf): Legend {
  return [...new Map(arms.map((arm) => [formulationLabel(arm), styleOf(arm)]))];
}

export function notesOf({ pending, runs, countBuilding }: Framing, timed = true): string[] {
  return [
    pending > 0 && `Partial: ${numberText(pending)} of ${counted(runs, 'run')} pending.`,
    timed && countBuilding && 'Times include building the model; verdicts rest on the solver’s time alone.',
  ].filter((note) => typeof note === 'string');
}

/** Sets items of these widths in rows, as words are set in lines. */
function flow<T>(
  items: readonly T[],
  widthOf: (item: T) => number,
  width: number,
): { item: T; x: number }[][] {
  const rows: { item: T; x: number }[][] = [];
  let x = Infinity;
  for (const item of items) {
    if (x + widthOf(item) > width) {
      rows.push([]);
      x = 0;
    }
    rows.at(-1)?.push({ item, x });
    x += widthOf(item);
  }
  return rows;
}

/** Panels in a grid, then the legend and the notes, as one `svg` element that needs no style sheet. */
export function figure({
  description,
  width: room,
  panels,
  legend,
  notes,
  margin = 52,
  square,
}: Figure): JSX.Element {
  const mostColumns = Math.max(1, Math.min(3, Math.floor(room / MIN_PANEL_WIDTH)));
  const rows = Math.max(1, Math.ceil(panels.length / mostColumns));
  const columns = Math.max(1, Math.ceil(panels.length / rows));
  const cellWidth = Math.floor(Math.min(room / columns, square ? 480 : MAX_PANEL_WIDTH));
  const width = cellWidth * columns;
  const plotWidth = cellWidth - margin - RIGHT;
  const plotHeight = square ? plotWidth : Math.round(Math.max(190, Math.min(280, 0.65 * plotWidth)));
  const cellHeight = ABOVE + plotHeight + BELOW;

  const inset = width < 2 * MIN_PANEL_WIDTH ? 4 : margin;
  const entries = legend.map(([text, style]) => [fitted(text, width - inset - 60), style] as const);
  const legendRows = flow(entries, ([text]) => SWATCH_WIDTH + textWidth(text) + 26, width - inset);
  const noteRows = flow(
    notes.join(' ').split(' ').filter(Boolean),
    (word) => 0.94 * textWidth(`${word} `),
    width - inset,
  );
  const baseline = (row: number): number => rows * cellHeight + 14 + row * LINE_HEIGHT;
  const height = baseline(legendRows.length + noteRows.length) - 8;

  return h(
    'svg',
    {
      xmlns: 'http://www.w3.org/2000/svg',
      class: 'chart',
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
      role: 'img',
      'aria-label': description,
      color: '#1d2530',
      fill: 'currentColor',
      'font-family': 'Helvetica, Arial, sans-serif',
      'font-size': FONT_SIZE,
    },
    panels.map(({ title, draw }, index) =>
      h(
        'g',
        {
          transform: translate(
            (index % columns) * cellWidth + margin,
            Math.floor(index / columns) * cellHeight + ABOVE,
          ),
        },
        label(fitted(title, plotWidth / 1.15), [0, -11], {
          'font-weight': 'bold',
          'font-size': FONT_SIZE + 1,
        }),
        draw(plotWidth, plotHeight, margin),
      ),
    ),
    legendRows.map((row, index) =>
      row.map(({ item: [text, style], x }) => [
        swatch([inset + x, baseline(index) - 4], style),
        label(text, [inset + x + SWATCH_WIDTH + 6, baseline(index)]),
      ]),
    ),
    noteRows.map((row, index) =>
      label(row.map(({ item }) => item).join(' '), [inset, baseline(legendRows.length + index)], {
        'font-size': FONT_SIZE - 1,
        'fill-opacity': 0.75,
      }),
    ),
  );
}
