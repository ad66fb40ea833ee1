import { expect, it } from 'vitest';
import { checkPoint } from '../../../gdp/check.js';
import { seededRandom } from '../../../support/random.js';
import { fileForSolver, pointOf, read, solveFiles } from './oracles.js';
import { optimumOf, smallModel, spellLp, spellMps } from './spellings.js';

const MODELS = Number(process.env.PROPERTY_RUNS ?? 30);
const SPELLINGS = 5;

const files = Array.from({ length: MODELS }, (_, seed) => {
  const random = seededRandom(seed);
  const model = smallModel(random);
  const optimum = optimumOf(model);
  return Array.from({ length: SPELLINGS }, () => [
    { format: 'lp', text: spellLp(model, random), optimum },
    { format: 'mps', text: spellMps(model, random), optimum },
  ]).flat();
}).flat();

it.each(['lp', 'mps'])('has .%s files that are passed on, and files that are rewritten', (wanted) => {
  const plain = files.filter(({ format, text }) => format === wanted && read(text, format).flat!.portable);
  expect(plain.length).toBeGreaterThan(4);
  expect(plain.length).toBeLessThan(files.length / 4);
});

it.each(['scip', 'highs'] as const)(
  '%s finds the one optimum of a model in every spelling',
  async (solver) => {
    const instances = files.map(({ text, format }) => read(text, format));
    const given = instances.map((instance) => fileForSolver(instance, solver));
    const answers = await solveFiles(solver, given);
    files.forEach(({ text, optimum }, i) => {
      expect(answers[i], text).toMatchObject({ status: 'optimal', objective: expect.closeTo(optimum, 4) });
      expect(
        checkPoint(instances[i].model!, pointOf(given[i], answers[i]), optimum).violation,
        text,
      ).toBeLessThan(1e-5);
    });
  },
);
