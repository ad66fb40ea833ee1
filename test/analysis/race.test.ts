import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decideRace, raceOrder, rivalsOf } from '../../analysis/race/decide.js';
import { findLosses } from '../../analysis/race/rule.js';
import { madeUpArms } from './made-up-arms.js';

const LIMIT = 1000;
const RACE = { risk: 0.05, within: null, seed: 'study' };

/** Each row is an instance, with a time for each arm. */
const lossesOf = (rows, risk = 0.05) =>
  findLosses({
    arms: rows[0].length,
    instances: rows.length,
    timeLimit: LIMIT,
    risk,
    timesOf: (arm, place) => (rows[place][arm] === null ? null : [rows[place][arm]]),
  });

function* orders(rows) {
  if (rows.length === 0) yield [];
  for (const [index, row] of rows.entries())
    for (const rest of orders(rows.toSpliced(index, 1))) yield [row, ...rest];
}

const repeated = (count, value) => Array.from({ length: count }, () => value);

describe('the rule', () => {
  it('drops a best arm in no more of all the orders than the risk allows', () => {
    const time = fc.constantFrom(0, 0, 30, 300, LIMIT, LIMIT);
    const table = fc
      .integer({ min: 2, max: 4 })
      .chain((arms) =>
        fc.array(fc.array(time, { minLength: arms, maxLength: arms }), { minLength: 6, maxLength: 6 }),
      );
    let closest = 0;
    fc.assert(
      fc.property(table, fc.constantFrom(0.25, 0.5), (rows, risk) => {
        const products = rows[0].map((_, arm) => rows.reduce((product, row) => product * (row[arm] + 10), 1));
        const best = products.indexOf(Math.min(...products));
        const all = [...orders(rows)];
        const share =
          all.filter((order) => lossesOf(order, risk).some(({ arm }) => arm === best)).length / all.length;
        closest = Math.max(closest, share / risk);
        expect(share).toBeLessThanOrEqual(risk);
      }),
      { seed: 18, numRuns: 150 },
    );
    // Otherwise these tables would not try the bound.
    expect(closest).toBeGreaterThan(0.2);
  });

  it('keeps to the risk for an arm that is a little slower on most instances, and best by its few large wins', () => {
    const rows = [...repeated(114, [12, 8]), ...repeated(6, [0, LIMIT])];
    const shuffles = fc.sample(fc.shuffledSubarray(rows, { minLength: rows.length }), {
      seed: 3,
      numRuns: 1000,
      unbiased: true,
    });
    expect(22 ** 114 * 10 ** 6).toBeLessThan(18 ** 114 * 1010 ** 6);
    const dropped = shuffles.filter((order) => lossesOf(order).some(({ arm }) => arm === 0)).length;
    expect(dropped).toBeGreaterThan(0);
    expect(dropped).toBeLessThanOrEqual(50);
  });

  it('drops a hopeless arm early, with the evidence, and no sooner than chance allows', () => {
    const [loss, ...others] = lossesOf(repeated(200, [LIMIT, 0, 0]));
    expect(others).toEqual([]);
    expect(loss).toMatchObject({ arm: 0, leader: 1, seconds: expect.closeTo(LIMIT), leaderSeconds: 0 });
    expect(loss.pValue).toBeLessThanOrEqual(0.05);
    // An equal arm loses four in a row once in 16 times.
    expect(loss.after).toBeGreaterThan(4);
    expect(loss.after).toBeLessThan(12);
  });

  it('drops no arm of several with the same times', () => {
    expect(lossesOf(Array.from({ length: 300 }, (_, place) => repeated(4, place * 3.3)))).toEqual([]);
  });

  it('reads no result past the first that a running arm lacks', () => {
    const rows = repeated(100, [1, LIMIT, 1]);
    expect(lossesOf(rows.with(2, [1, LIMIT, null]))).toEqual([]);
    expect(lossesOf(rows.with(50, [1, null, null]))).toEqual(lossesOf(rows));
  });
});

describe('the decision', () => {
  /** `timeAt` takes an instance's place in the race's order. */
  function armsOf(specs, count = 60) {
    const blank = madeUpArms([{ times: repeated(count, 1) }])[0];
    const order = raceOrder(blank, RACE.seed).map(({ index }) => index);
    const timesOf = (timeAt) => order.map((_, index) => timeAt(order.indexOf(index)));
    return {
      order,
      arms: madeUpArms(specs.map(({ timeAt, ...names }) => ({ ...names, times: timesOf(timeAt) }))),
    };
  }
  const upTo = (end, seconds) => (place) => (place < end ? seconds : null);
  const placesOf = ({ afterDrop }, order) =>
    afterDrop.map(([, name]) => order.indexOf(Number(name.slice(1)))).sort((a, b) => a - b);
  const from = (first, end = 60) => Array.from({ length: end - first }, (_, index) => first + index);

  it('shuffles the instances by the seed', () => {
    const [arm] = madeUpArms([{ times: repeated(4, 1) }]);
    const counts = new Map();
    for (let seed = 0; seed < 2400; seed++) {
      const order = String(raceOrder(arm, String(seed)).map(({ index }) => index));
      counts.set(order, (counts.get(order) ?? 0) + 1);
    }
    expect(counts.size).toBe(24);
    expect(Math.min(...counts.values())).toBeGreaterThan(65);
  });

  it('leaves out all from the first instance that the loser has not begun, its quick results too', () => {
    const { arms, order } = armsOf([
      { solver: 'quick', timeAt: upTo(20, 1) },
      { solver: 'slow', timeAt: (place) => (place === 40 ? 0.1 : upTo(20, LIMIT)(place)) },
    ]);
    const idle = decideRace(arms, RACE, new Set());
    expect(idle.drops).toMatchObject([{ solver: 'slow', instances: 60, leader: { solver: 'quick' } }]);
    expect(placesOf(idle, order)).toEqual(from(20));
    expect(idle.afterDrop.every(([, , solver]) => solver === 'slow')).toBe(true);
    const busy = decideRace(arms, RACE, new Set([arms[1].runs[order[20]].id]));
    expect(placesOf(busy, order)).toEqual(from(21));
  });

  it('charges a wrong answer the limit, and counts building', () => {
    const { arms } = armsOf([
      { solver: 'honest', timeAt: () => 50 },
      { solver: 'liar', timeAt: () => 1 },
      { solver: 'builder', timeAt: () => 1 },
    ]);
    for (const run of arms[1].runs) run.verdict = 'mismatch';
    for (const run of arms[2].runs) run.buildSeconds = 900;
    expect(decideRace(arms, RACE, new Set()).drops).toMatchObject([
      { solver: 'liar', seconds: expect.closeTo(LIMIT), leaderSeconds: expect.closeTo(50) },
      { solver: 'builder', seconds: expect.closeTo(901) },
    ]);
  });

  it('takes as rivals the arms that share the chosen axis and their instances', () => {
    const { arms } = armsOf(
      ['scip', 'highs'].flatMap((solver) =>
        ['bigm', 'hull'].map((reformulation) => ({ solver, reformulation, timeAt: () => 1 })),
      ),
    );
    const names = (within) =>
      rivalsOf(arms, { ...RACE, within }).map((rivals) =>
        rivals.map((arm) => `${arm.solver}/${arm.reformulation}`),
      );
    expect(names('reformulation')).toEqual([
      ['scip/bigm', 'highs/bigm'],
      ['scip/hull', 'highs/hull'],
    ]);
    arms[3].runs.pop();
    expect(names('solver')).toEqual([['scip/bigm', 'scip/hull'], ['highs/bigm'], ['highs/hull']]);
  });

  it('keeps a run that a surviving value of ε shares with a dropped one', () => {
    const { arms, order } = armsOf([
      { reformulation: 'hull', epsilon: 1e-2, timeAt: upTo(20, 1) },
      { reformulation: 'hull', epsilon: 1e-8, timeAt: upTo(20, LIMIT) },
    ]);
    arms[1].runs[order[59]] = Object.assign(arms[0].runs[order[59]], { shared: true });
    expect(placesOf(decideRace(arms, RACE, new Set()), order)).toEqual(from(20, 59));
  });
});
