/**
 * Constrained layout: rectangles that may not overlap, each inside one of several circles, at the least cost
 * of their distances. The figures are those of the CLay instances, as Gusev and Bernal Neira publish them.
 */
import type { DisjunctionDocument, VariableDocument } from '../model-shape.js';
import { plus, upTo } from './parts.js';
import type { Family, ParameterValues } from './types.js';

type Circle = { x: number; y: number; radius: number };

/** The extent of each rectangle along each axis. */
const SIZES = { x: [5, 7, 3, 2, 9], y: [6, 5, 3, 3, 7] };

/** Row j − 2 prices the distances of rectangle j from rectangles 1 to j − 1. */
const COSTS = [[300], [240, 100], [210, 150, 120], [50, 30, 25, 60]];

const CENTRES = [
  { x: 15, y: 10 },
  { x: 50, y: 80 },
  { x: 30, y: 50 },
];

const INSTANCES: Record<string, { rectangles: number; radii: number[] }> = {
  CLay0203: { rectangles: 3, radii: [6, 5] },
  CLay0204: { rectangles: 4, radii: [6, 10] },
  CLay0205: { rectangles: 5, radii: [6, 10] },
  CLay0303: { rectangles: 3, radii: [6, 5, 4] },
  CLay0304: { rectangles: 4, radii: [6, 5, 4] },
  CLay0305: { rectangles: 5, radii: [6, 10, 4] },
};

const AXES = ['x', 'y'] as const;

const half = (axis: 'x' | 'y', i: number): number => SIZES[axis][i - 1]! / 2;

function apart(i: number, j: number): DisjunctionDocument {
  const before = (axis: 'x' | 'y', a: number, b: number): string =>
    `${axis}${a} + ${half(axis, a)} <= ${axis}${b} - ${half(axis, b)}`;
  const rows = AXES.flatMap((axis) => [before(axis, i, j), before(axis, j, i)]);
  return {
    name: `apart${i}_${j}`,
    disjuncts: rows.map((row, k) => ({ name: `Y${i}_${j}_${k + 1}`, constraints: [row] })),
  };
}

function inside(i: number, circles: readonly Circle[]): DisjunctionDocument {
  const corners = (circle: Circle): string[] => {
    const squares = (axis: 'x' | 'y'): string[] =>
      [1, -1].map((sign) => `(${plus(`${axis}${i}`, sign * half(axis, i) - circle[axis])})^2`);
    return squares('x').flatMap((x) =>
      squares('y').map((y) => `${x} + ${y} <= ${circle.radius * circle.radius}`),
    );
  };
  return {
    name: `inside${i}`,
    disjuncts: circles.map((circle, t) => ({ name: `W${i}_${t + 1}`, constraints: corners(circle) })),
  };
}

const instanceName = ({ instance, norm }: ParameterValues): string => `${instance}-${norm}`;

export const layout: Family = {
  name: 'layout',
  parameters: {
    instance: { kind: 'choice', choices: Object.keys(INSTANCES), default: 'CLay0203' },
    norm: { kind: 'choice', choices: ['l1', 'l2'], default: 'l1' },
  },
  rowKinds: { nonlinear: true, nonPolynomial: false },
  instanceName,
  valuesOf(name) {
    const [, instance, norm] = /^(.+)-(l\d)$/.exec(name) ?? [];
    return instance && norm ? { instance, norm } : null;
  },
  generate(values) {
    const { rectangles: count, radii } = INSTANCES[String(values.instance)]!;
    const rectangles = upTo(count);
    const circles = radii.map((radius, t) => ({ ...CENTRES[t]!, radius }));
    const pairs = rectangles.flatMap((i) => rectangles.slice(i).map((j) => [i, j] as const));
    const variables: Record<string, VariableDocument> = {};
    for (const axis of AXES) {
      const from = Math.min(...circles.map((circle) => circle[axis] - circle.radius));
      const to = Math.max(...circles.map((circle) => circle[axis] + circle.radius));
      for (const i of rectangles)
        variables[`${axis}${i}`] = { lower: from + half(axis, i), upper: to - half(axis, i) };
    }
    for (const axis of AXES) for (const [i, j] of pairs) variables[`d${axis}${i}_${j}`] = { lower: 0 };
    const distance = (pair: string): string =>
      values.norm === 'l1' ? `(dx${pair} + dy${pair})` : `sqrt(dx${pair}^2 + dy${pair}^2)`;
    return {
      format: 'gdp/1',
      name: instanceName(values),
      variables,
      minimize: pairs.map(([i, j]) => `${COSTS[j - 2]![i - 1]}*${distance(`${i}_${j}`)}`).join(' + '),
      constraints: pairs.flatMap(([i, j]) =>
        AXES.flatMap((a) => [
          `d${a}${i}_${j} >= ${a}${i} - ${a}${j}`,
          `d${a}${i}_${j} >= ${a}${j} - ${a}${i}`,
        ]),
      ),
      disjunctions: [...pairs.map(([i, j]) => apart(i, j)), ...rectangles.map((i) => inside(i, circles))],
    };
  },
};
