import { expect, test } from 'vitest';
import { Enclosure } from '../../../../gdp/reformulations/tight/enclosure.js';
import { problemOf } from '../../../../gdp/reformulations/tight/problem.js';
import { Surrogate } from '../../../../gdp/reformulations/tight/surrogate.js';
import { seededRandom } from '../../../../support/random.js';
import { evaluate } from '../../oracle/lift.js';
import { between, either, modelOf } from '../../oracle/models.js';
import { quadraticFamily } from './support.js';

function onSquare(...rows: string[]) {
  const variables = { x: between(-4, 4), y: between(-4, 4) };
  const { box, options } = problemOf(
    modelOf({ variables, disjunctions: [either({ A: rows, B: ['x <= y'] })] }),
  )!;
  return { box, quadratics: options[1].quadratics, enclosure: new Enclosure(2).centreOn(box) };
}

test.each(['random-convex', 'random-nonconvex'])(
  'bounds and contraction hold on random cells of %s rows',
  (family) => {
    const random = seededRandom(family);
    const model = quadraticFamily(family, [3, 1, 12, 10]);
    const enclosure = new Enclosure(3);
    let [wrong, cut] = [0, 0];
    for (const [row, [{ below, negated }]] of problemOf(model)!.options.flatMap(({ sides }) => [...sides])) {
      for (let cell = 0; cell < 20; cell++) {
        const ends = [0, 1, 2].map(() =>
          [random.uniform(-1, 1), random.uniform(-1, 1)].sort((a, b) => a - b),
        );
        const box = Float64Array.from(ends.flat());
        const max = -enclosure.centreOn(box).enclose(negated).min;
        const { min } = enclosure.enclose(below);
        const isLeft = enclosure.contract(box);
        for (let sample = 0; sample < 20; sample++) {
          const x = ends.map(([from, to]) => [from, to, random.uniform(from, to)][random.integer(0, 2)]);
          const value = evaluate(row.body, x) - row.upper;
          const isKept = isLeft && x.every((at, i) => at >= box[2 * i] && at <= box[2 * i + 1]);
          if (value < min || value > max || (value <= 0 && !isKept)) wrong++;
          if (isLeft && !isKept) cut++;
        }
      }
    }
    expect(wrong).toBe(0);
    expect(cut).toBeGreaterThan(100);
  },
);

test('a disc contracts the box to its own, from outside', () => {
  const { box, quadratics, enclosure } = onSquare('(x - 1)^2 + (y + 2)^2 <= 1');
  expect(enclosure.enclose(quadratics[0]).contract(box)).toBe(true);
  [0, 2, -3, -1].forEach((exact, end) => {
    const outwards = (box[end] - exact) * (end % 2 === 0 ? -1 : 1);
    expect(outwards).toBeGreaterThan(0);
    expect(outwards).toBeLessThan(1e-6);
  });
});

test('a sum of rows rules out a cell that none does alone', () => {
  const { quadratics, enclosure } = onSquare('x + y + x*y >= 9', 'x + y + x*y <= -9');
  const surrogate = new Surrogate(2, 2);
  for (const row of quadratics) {
    expect(enclosure.enclose(row).min).toBeLessThan(0);
    surrogate.add(row, enclosure);
  }
  expect(enclosure.enclose(surrogate.combine()!).min).toBeGreaterThan(0);
});
