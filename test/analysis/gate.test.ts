import { describe, expect, it } from 'vitest';
import { isTooSlow, largestChanges } from '../../analysis/ranking/gate.js';
import { choiceText, sidesAcross, sidesWithin } from '../../client/choose-sides.js';

/** Arms in the order of a sweep file that lists these solvers and reformulations. */
const armsOf = (solvers: string[], reformulations: string[], epsilons = [null]) =>
  solvers
    .flatMap((solver, solverPlace) =>
      reformulations.flatMap((reformulation, position) =>
        epsilons.map((epsilon) => ({
          solver,
          reformulation,
          epsilon,
          solverEntry: { position: solverPlace },
          reformulationEntry: { position },
        })),
      ),
    )
    .sort((a, b) => a.solver.localeCompare(b.solver) || a.reformulation.localeCompare(b.reformulation));

const texts = ({ baseline, candidate }) => [choiceText(baseline), choiceText(candidate)];

describe('the sides of a comparison', () => {
  it.each([
    [{}, armsOf(['old', 'new'], ['none']), ['old', 'new']],
    [{}, armsOf(['scip'], ['hull', 'bigm']), ['hull', 'bigm']],
    [{}, armsOf(['scip'], ['hull'], [0.1, 0.01]), ['hull@1e-1', 'hull@1e-2']],
    [{ candidate: 'cehr' }, armsOf(['scip', 'highs'], ['hull', 'bigm', 'cehr']), ['hull', 'cehr']],
    [{ candidate: 'highs' }, armsOf(['scip', 'highs'], ['hull', 'bigm']), ['scip', 'highs']],
    [{ candidate: 'highs/bigm' }, armsOf(['scip', 'highs'], ['hull', 'bigm']), ['scip/hull', 'highs/bigm']],
    [{ baseline: 'highs' }, armsOf(['scip', 'highs'], ['hull', 'bigm']), ['highs', 'scip']],
  ])('follow from %j and the order of the file', (named, arms, sides) =>
    expect(texts(sidesWithin(named, arms))).toEqual(sides),
  );

  it.each([
    [{}, armsOf(['a', 'b', 'c'], ['none']), /--candidate: name one of b, c/],
    [{}, armsOf(['a'], ['none']), /nothing to compare/],
    [{ candidate: 'a' }, armsOf(['a', 'b'], ['none']), /a is the candidate too/],
    [{ candidate: 'scpi' }, armsOf(['a', 'scip'], ['none']), /did you mean "scip"/],
  ])('cannot follow from %j', (named, arms, message) =>
    expect(() => sidesWithin(named, arms)).toThrow(message),
  );

  it('have one name across two sweeps', () => {
    const arms = armsOf(['mine', 'scip'], ['none']);
    expect(texts(sidesAcross({ candidate: 'mine' }, arms, arms))).toEqual(['mine', 'mine']);
    expect(texts(sidesAcross({}, arms, armsOf(['mine'], ['none'])))).toEqual(['mine', 'mine']);
  });
});

it.each([
  ['a tenth more time', 10, 10.9, null, false],
  ['a fifth more time, whatever its interval', 10, 12, [0.9, 1.6], true],
  ['twice the time on too few instances for an interval', 0.2, 0.4, null, true],
  ['a few milliseconds that could be noise', 0.004, 0.006, [0.8, 2.1], false],
  ['a few milliseconds on every instance', 0.004, 0.008, [1.8, 2.2], true],
])('judges %s', (_, baselineSeconds, candidateSeconds, interval, isSlow) => {
  const slowdown = { ratio: candidateSeconds / baselineSeconds, interval, baselineSeconds, candidateSeconds };
  expect(isTooSlow(slowdown, 1.1)).toBe(isSlow);
});

it('ranks a change of minutes above a larger ratio of milliseconds, in either direction', () => {
  const point = (instance, baseline, other) => ({
    instance,
    baseline: { value: baseline },
    other: { value: other },
  });
  const points = [
    point('noise', 0.001, 0.01),
    point('slower', 60, 120),
    point('same', 5, 5),
    point('faster', 300, 100),
  ];
  expect(largestChanges(points, 3).map(({ instance, ratio }) => [instance, ratio])).toEqual([
    ['faster', 1 / 3],
    ['slower', 2],
    ['noise', 10],
  ]);
});
