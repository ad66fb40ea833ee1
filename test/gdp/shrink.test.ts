import { describe, expect, test } from 'vitest';
import { disjunctiveFile, flatFile, inFile } from '../../client/shrink/model-file.js';
import { search } from '../../client/shrink/search.js';
import { checkPoint } from '../../gdp/check.js';
import { readInstance } from '../../gdp/instance.js';
import { fixVariables } from '../../gdp/shrink/fix-variables.js';
import { countParts, sizeOf, STAGES, takeParts } from '../../gdp/shrink/index.js';
import { roundNumbers } from '../../gdp/shrink/rounding.js';
import { decideDisjunctions, dropDisjuncts, dropRows, fixAtPoint } from '../../gdp/shrink/structure.js';
import { dropTerms } from '../../gdp/shrink/terms.js';
import { seededRandom } from '../../support/random.js';
import { between, either, modelOf, rowTexts } from './oracle/models.js';
import { randomModel } from './oracle/random-model.js';

const valuesOf = (model, point) => model.variables.map(({ name }) => point[name]);
const everyPart = (reduction, model, point) => reduction.apply(model, valuesOf(model, point), () => true);
const mapOf = (point) => new Map(Object.entries(point));

test('any parts of any reduction leave a model that can be written, and in which the point is feasible', () => {
  let reduced = 0;
  for (let seed = 0; seed < 60; seed++) {
    const oracle = randomModel(seed);
    const point = Array.from({ length: 30 }, oracle.samplePoint).find(
      (values) => oracle.isFeasible(values) && Number.isFinite(oracle.objective(values)),
    );
    if (!point) continue;
    const random = seededRandom(`parts ${seed}`);
    let { model } = oracle;
    for (const reduction of STAGES.flat()) {
      const values = valuesOf(model, point);
      const parts = countParts(reduction, model, values);
      let asked = 0;
      const smaller = reduction.apply(model, values, () => ++asked > 0 && random.next() < 0.3);
      expect([seed, reduction.name, asked]).toEqual([seed, reduction.name, parts]);
      let file;
      try {
        file = disjunctiveFile(smaller);
      } catch (error) {
        // A row of a disjunct that the point does not choose may be undefined at the values that were fixed.
        expect(error.message).toMatch(/no variables|NaN|Infinity|undefined/);
        continue;
      }
      const { violation, objective } = checkPoint(file.instance.model, inFile(file, mapOf(point)), null);
      expect([seed, reduction.name, violation < 1e-9]).toEqual([seed, reduction.name, true]);
      if (!/rounding|constant/.test(reduction.name))
        expect(objective).toBeCloseTo(oracle.objective(point), 8);
      model = smaller;
      reduced++;
    }
  }
  expect(reduced).toBeGreaterThan(300);
});

test.each([
  ['A and B and C', (a, b, c) => a && b && c],
  ['A or not B or C', (a, b, c) => a || !b || c],
  ['(A xor B) iff C', (a, b, c) => (a !== b) === c],
  ['(A implies B) implies C', (a, b, c) => !(!a || b) || c],
  ['exactly(1, A, B) or atleast(2, A, B, C)', (a, b, c) => a !== b || +a + +b + +c >= 2],
  ['not atmost(1, A, B, C)', (a, b, c) => +a + +b + +c > 1],
])('fixing Booleans keeps the meaning of %s', (text, truth) => {
  const model = modelOf({ variables: { x: {} }, booleans: ['A', 'B', 'C'], logic: [text] });
  const settings = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => [1, 2, 4].map((bit) => Boolean(bits & bit)));
  for (const anchor of settings.filter((setting) => truth(...setting))) {
    for (const isFixed of settings) {
      const fixed = fixVariables(
        model,
        new Map(anchor.flatMap((value, i) => (isFixed[i] ? [[i + 1, +value]] : []))),
      );
      for (const [a, b, c] of settings.filter((each) =>
        each.every((value, i) => !isFixed[i] || value === anchor[i]),
      ))
        expect(checkPoint(fixed, mapOf({ x: 0, A: +a, B: +b, C: +c }), null).violation === 0).toBe(
          truth(a, b, c),
        );
    }
  }
});

describe('a reduction', () => {
  const model = modelOf({
    variables: { x: between(0.123, 9.87), y: between(0, 5) },
    minimize: 'x + y',
    constraints: ['1.26*x + exp(y) + 3*B <= 3.53'],
    disjunctions: [either({ A: ['x*y <= 4'], B: ['x >= 7'] })],
    logic: ['A or B'],
  });
  const point = { x: 2, y: 0, A: 1, B: 0 };

  test('drops only disjuncts that the point does not choose', () => {
    const smaller = everyPart(dropDisjuncts, model, point);
    expect(smaller.variables.map(({ name }) => name)).toEqual(['x', 'y', 'A']);
    expect(rowTexts(smaller)).toEqual(['exp(y) + 1.26*x <= 3.53']);
  });

  test('decides a disjunction by the point', () => {
    const smaller = everyPart(decideDisjunctions, model, point);
    expect(rowTexts(smaller).at(-1)).toBe('x*y <= 4');
    expect(sizeOf(smaller)).toEqual({ rows: 2, variables: 2, disjunctions: 0, disjuncts: 0, terms: 5 });
  });

  test("moves a dropped term's value to the side", () => {
    const small = modelOf({ variables: { x: {}, y: {} }, constraints: ['3*x + y <= 10'] });
    expect(rowTexts(takeParts(dropTerms, small, [2, 1], new Set([0])))).toEqual(['y <= 4']);
  });

  test('rounds bounds outwards, and a side as far as the point needs', () => {
    const rounded = everyPart(roundNumbers(2), model, point);
    expect(rounded.variables[0]).toMatchObject({ lower: 0.12, upper: 9.9 });
    expect(rowTexts(rounded)[0]).toMatch(/1\.3\*x.* <= 3\.[67]$/);
  });

  test('keeps a special ordered set with its variables, until it drops the set', () => {
    const text = 'Maximize\n obj: w + a + 2 b\nSubject To\n c: w + a + b <= 4\nSOS\n s: S1:: a:1 b:2\nEnd\n';
    const { model: flat } = readInstance(Buffer.from(text), 'sets.lp');
    const file = flatFile(everyPart(fixAtPoint, flat, { w: 1, a: 0, b: 3 }), 'lp');
    const checked = (point) => checkPoint(file.instance.model, inFile(file, mapOf(point)), null);
    expect(checked({ a: 0, b: 3 })).toMatchObject({ violation: 0, objective: 7 });
    expect(checked({ a: 1, b: 1 }).violation).toBeGreaterThan(0.1);
    expect(sizeOf(everyPart(dropRows, flat, { w: 1, a: 0, b: 3 })).rows).toBe(0);
  });
});

test('the search finds the two rows of 400 that a fault needs, in far fewer trials than rows', async () => {
  const constraints = Array.from({ length: 400 }, (_, i) => `x <= ${i + 1}`);
  const seen = new Set();
  const { model } = await search(
    { model: modelOf({ variables: { x: {} }, constraints }), anchor: [0] },
    async (smaller) => {
      const text = JSON.stringify(smaller);
      const isWrong = [37, 311].every((side) => smaller.rows.some(({ upper }) => upper === side));
      return !seen.has(text) && seen.add(text) && isWrong ? { model: smaller, anchor: [0] } : null;
    },
  );
  expect(rowTexts(model)).toEqual(['x <= 37', 'x <= 311']);
  expect(seen.size).toBeLessThan(160);
});
