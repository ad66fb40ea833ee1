import { beforeAll, expect, it } from 'vitest';
import { checkPoint } from '../../gdp/check.js';
import { fileFor, pointOf, read, runPython, solveFiles } from '../gdp/formats/oracles.js';

let exported: { models: Record<string, { gdp: string; nl: string }>; refusal: string };
beforeAll(async () => {
  exported = await runPython('exporters/models.py', ['oracles']);
});

it("solves each exported model to the optimum of Pyomo's own Big-M", async () => {
  const cases = Object.entries(exported.models).map(([name, { gdp, nl }]) => {
    const instance = read(gdp, 'json');
    return {
      name,
      instance,
      ours: fileFor(instance, 'nl', 'bigm'),
      theirs: { files: [{ name: 'model.nl', content: nl }] },
    };
  });
  expect(cases).toHaveLength(11);
  const answers = await solveFiles(
    'scip',
    cases.flatMap(({ ours, theirs }) => [ours, theirs]),
  );
  cases.forEach(({ name, instance, ours }, i) => {
    const [answer, reference] = answers.slice(2 * i);
    expect([answer.status, reference.status], name).toEqual(['optimal', 'optimal']);
    expect(answer.objective, name).toBeCloseTo(reference.objective, 3);
    expect(checkPoint(instance.model!, pointOf(ours, answer), answer.objective).violation, name).toBeLessThan(
      1e-5,
    );
  });
});

it("keeps Pyomo's names where gdp/1 takes them, and declares a fixed variable at its value", () => {
  const { name, variables } = JSON.parse(exported.models.plant.gdp);
  expect(name).toBe('a plant');
  expect(variables).toMatchInlineSnapshot(`
    {
      "_and": {
        "lower": -1,
        "upper": 1,
      },
      "flow[1,a b]": {
        "lower": 1,
        "upper": 10,
      },
      "flow[2,'_c]__": {
        "lower": 1,
        "upper": 10,
      },
      "rate": {
        "lower": -2,
        "upper": -2,
      },
      "site[1].count": {
        "lower": 0,
        "type": "integer",
        "upper": 5,
      },
      "x__1": {
        "lower": -1,
        "upper": 1,
      },
    }
  `);
});

it('names every component that gdp/1 cannot hold', () => {
  expect(exported.refusal).toMatchInlineSnapshot(`
    "first, second: only one objective may be active
    sos: gdp/1 has no SOSConstraint
    wave: gdp/1 has no asin; it has + - * / ^, sqrt, exp, log, abs, sin, cos, tan, tanh, min, max
    blank: unset has no finite value
    stray: it is in no active disjunction"
  `);
});
