import { beforeAll, describe, expect, it } from 'vitest';
import { checkPoint } from '../../../gdp/check.js';
import { type Answer, fileFor, pointOf, read, solveFiles } from './oracles.js';
import { QUIRKS } from './quirks.js';

describe.each([
  ['scip', 'its own format'],
  ['highs', 'its own format'],
  ['scip', 'our reading, as .nl'],
  ['scip', 'our reading, with .lp and .mps swapped'],
] as const)('%s, given %s', (solver, given) => {
  const asNl = given.endsWith('.nl');
  const held = QUIRKS.filter(
    ([, quirk]) => !(solver === 'highs' && quirk.scipOnly) && !(asNl && quirk.notInNl),
  );
  const cases = held.map(([name, { text, format, optimum }], i) => {
    const instance = read(text, format);
    const other = asNl ? 'nl' : format === 'lp' ? 'mps' : 'lp';
    const file = given === 'its own format' ? fileFor(instance, format) : fileFor(instance, other, 'bigm');
    return [name, { i, instance, file, optimum }] as const;
  });
  let answers: Answer[];
  beforeAll(async () => {
    answers = await solveFiles(
      solver,
      cases.map(([, { file }]) => file),
    );
  });

  it.each(cases)('%s', (_, { i, instance, file, optimum }) => {
    expect(answers[i].status).toBe('optimal');
    expect(answers[i].objective).toBeCloseTo(optimum, 4);
    expect(checkPoint(instance.model!, pointOf(file, answers[i]), optimum).violation).toBeLessThan(1e-5);
  });
});

it('passes on only the files that keep to the plain subset', () => {
  const rewritten = QUIRKS.filter(([, { text, format }]) => !read(text, format).flat!.portable);
  expect(rewritten.map(([name]) => name)).toEqual(
    QUIRKS.filter(([, q]) => q.rewritten).map(([name]) => name),
  );
});
