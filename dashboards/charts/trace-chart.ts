import { extent, max } from 'd3-array';
import type { TracePoint } from '../../solvers/types.js';
import { armStyle, VIRTUAL_BEST_STYLE } from './arm-style.js';
import { linearAxis, xAxis, yAxis } from './axes.js';
import type { Figure, Legend } from './figure.js';
import { line, marker, type Pixel } from './marks.js';

const OBJECTIVE_STYLE = { ...armStyle('bigm'), colour: 'currentColor' };
const BOUND_STYLE = { ...armStyle('hull'), colour: 'currentColor' };

/** Early bounds can be many orders of magnitude out, and would flatten all that follows. */
function valueDomain(trace: readonly TracePoint[], reference: number | null): [number, number] {
  const last = [trace.at(-1)?.[1], trace.at(-1)?.[2], reference].filter((value) => typeof value === 'number');
  const [low = 0, high = 0] = extent(last);
  const reach = last.length > 0 ? 10 * Math.max(Math.abs(low), Math.abs(high), 1) : Infinity;
  const values = trace
    .flatMap(([, objective, bound]) => [objective, bound])
    .filter((value) => value !== null);
  const [lowest = 0, highest = 0] = extent([
    ...last,
    ...values.filter((value) => value > low - reach && value < high + reach),
  ]);
  const padding = 0.06 * Math.max(highest - lowest, 0.01 * Math.abs(highest)) || 1;
  return [lowest - padding, highest + padding];
}

/** Both bounds of one run over time. */
export function traceChart(trace: readonly TracePoint[], reference: number | null): Figure {
  const domain = valueDomain(trace, reference);
  const end = max(trace, ([seconds]) => seconds) || 1;
  const legend: Legend = [
    ['objective', OBJECTIVE_STYLE],
    ['bound', BOUND_STYLE],
    ...(reference === null ? [] : [['reference', VIRTUAL_BEST_STYLE] as const]),
  ];
  const offScale = trace.some(([, ...values]) =>
    values.some((value) => value !== null && (value < domain[0] || value > domain[1])),
  );
  const draw = (plotWidth: number, height: number, margin: number) => {
    const x = linearAxis('Time (s)', [0, end], [0, plotWidth]);
    const y = linearAxis('Value', domain, [height, 0]);
    const steps = ([1, 2] as const).map((column) => {
      const pixels: Pixel[] = [];
      for (const point of trace) {
        const value = point[column];
        if (value === null) continue;
        const level = Math.max(0, Math.min(height, y.at(value)));
        pixels.push([x.at(point[0]), pixels.at(-1)?.[1] ?? level], [x.at(point[0]), level]);
      }
      const style = column === 1 ? OBJECTIVE_STYLE : BOUND_STYLE;
      return pixels.length > 0 && [line(pixels, style), marker(pixels.at(-1)!, style)];
    });
    const level =
      reference !== null &&
      line(
        [
          [0, y.at(reference)],
          [plotWidth, y.at(reference)],
        ],
        VIRTUAL_BEST_STYLE,
      );
    return [xAxis(x, height), yAxis(y, plotWidth, margin), level, steps];
  };
  return {
    description: 'The objective and the bound over time',
    caption: offScale ? ['Early values beyond the axis are drawn at its edge.'] : [],
    panels: [{ title: '', legend, draw }],
    margin: 70,
  };
}
