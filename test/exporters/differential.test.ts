/** HULLSWEEP_PYOMO_MODELS=1000 runs the full set; HULLSWEEP_FIRST_MODEL sets the first seed. */
import { expect, test } from 'vitest';
import { runPython } from '../gdp/formats/oracles.js';
import { optimaOf, pyomoOptimaOf } from './optima.js';

const first = Number(process.env.HULLSWEEP_FIRST_MODEL ?? 0);
const count = Number(process.env.HULLSWEEP_PYOMO_MODELS ?? 60);

test(
  "random Pyomo.GDP models have the optimum of Pyomo's own gdp.bigm",
  async () => {
    const models = await runPython('exporters/random_models.py', ['oracles'], [`${first}`, `${count}`]);
    expect(models.flatMap(({ refusal }) => refusal ?? [])).toEqual([]);
    const theirs = await pyomoOptimaOf(models.map(({ nl }) => nl));
    const ours = await optimaOf(models.map(({ gdp }) => gdp));
    const differences = ours.flatMap((optimum, i) => {
      const agree = optimum === theirs[i] || Math.abs(Number(optimum) - Number(theirs[i])) < 1e-3;
      return agree ? [] : `seed ${first + i}: ${optimum}, and Pyomo has ${theirs[i]}`;
    });
    const feasible = theirs.filter((optimum) => typeof optimum === 'number').length;
    console.log(`${count} models, of which ${feasible} are feasible; ${differences.length} differ`);
    expect(differences).toEqual([]);
    expect(feasible).toBeGreaterThan(count / 2);
  },
  60_000 + 2000 * count,
);
