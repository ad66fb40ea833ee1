/** HULLSWEEP_ENUMERATED_MODELS=500 runs the full set; HULLSWEEP_FIRST_MODEL sets the first seed. */
import { afterAll, expect, test } from 'vitest';
import { checkPoint } from '../../gdp/check.js';
import type { Model, Program } from '../../gdp/model.js';
import { DEFAULT_TOLERANCES } from '../../solvers/types.js';
import { useDatabase } from '../support/database.js';
import { judgeAnswers } from '../support/judge.js';
import { accepts } from './oracle/lift.js';
import { METHODS, reformulate } from './oracle/models.js';
import { randomModel, type Values } from './oracle/random-model.js';
import { solveProgram, withChoice } from './oracle/solve.js';
import { probed, withConvexObjective } from './reformulations/probe/support.js';

const first = Number(process.env.HULLSWEEP_FIRST_MODEL ?? 0);
const seeds = Array.from(
  { length: Number(process.env.HULLSWEEP_ENUMERATED_MODELS ?? 16) },
  (_, i) => first + i,
);
const SECONDS = 10;

const store = useDatabase();
const tally = { agreed: 0, solverFaults: [] as string[] };

/** The best point over all choices, each solved as a plain program; null when there is none. */
async function enumerate(model: Model, choices: Values[]) {
  const sign = model.sense === 'minimize' ? 1 : -1;
  let best = null;
  for (const choice of choices) {
    const { status, objective, point } = await solveProgram(withChoice(model, choice), { seconds: SECONDS });
    expect(['optimal', 'infeasible']).toContain(status);
    if (status === 'infeasible') continue;
    expect(checkPoint(model, point!, objective).violation).toBeLessThan(DEFAULT_TOLERANCES.check);
    if (!best || sign * objective! < sign * best.objective) best = { objective: objective!, point: point! };
  }
  return best;
}

/**
 * The verdict of the real view, with the enumeration's result as the references file. An answer that is better than
 * the enumeration's is `disputed`, which the test below does not accept as a solver's fault.
 */
async function verdictsOf(model: Model, outcomes, optimum: number | undefined) {
  const answers = outcomes.map(({ status, objective, bound, point }) => ({
    status,
    objective,
    bound,
    values: point && Object.fromEntries(point),
  }));
  const known = optimum === undefined ? { knownInfeasible: true } : { knownOptimum: optimum };
  return judgeAnswers(store.database, model, answers, { known });
}

async function expectAgreement(seed: number, { model, choices }, programs: [string, Program][]) {
  const best = await enumerate(model, choices);
  // Where a model has no row on which two methods differ, one solve serves both.
  const outcomes = new Map();
  const runs = [];
  for (const [method, program] of programs) {
    const key = JSON.stringify(program);
    if (!outcomes.has(key)) outcomes.set(key, await solveProgram(program, { seconds: SECONDS }));
    runs.push({ method, program, outcome: outcomes.get(key) });
  }
  const rows = await verdictsOf(
    model,
    runs.map(({ outcome }) => outcome),
    best?.objective,
  );
  for (const [index, { method, program, outcome }] of runs.entries()) {
    const { verdict, evidence } = rows[index];
    const report = `model ${seed}, ${method}: ${verdict} (${outcome.objective} for ${best?.objective}) ${evidence ?? ''}`;
    if (verdict === (best ? 'optimal' : 'infeasible')) {
      tally.agreed++;
      continue;
    }
    tally.solverFaults.push(report);
    expect
      .soft(['false-infeasible', 'invalid-solution', 'mismatch', 'timeout', 'error'], report)
      .toContain(verdict);
    // The fault is the solver's only if the program has the optimum that it missed, and not the point that it gave.
    const lifts = (point: Map<string, number>, tolerance: number) =>
      accepts(
        program,
        model.variables.map(({ name, type }) =>
          type === 'continuous' ? point.get(name)! : Math.round(point.get(name)!),
        ),
        tolerance,
      );
    if (best) expect.soft(lifts(best.point, 1e-5), `${report}: the optimum is cut off`).toBe(true);
    if (outcome.point && checkPoint(model, outcome.point, null).violation > DEFAULT_TOLERANCES.check) {
      expect.soft(lifts(outcome.point, 1e-9), `${report}: the program allows this point`).toBe(false);
    }
  }
}

test.each(seeds)('every reformulation of random model %i agrees with enumeration', async (seed) => {
  const sample = randomModel(seed);
  await expectAgreement(
    seed,
    sample,
    METHODS.map((method) => [method, reformulate(sample.model, method).program]),
  );
});

// bigm-probe leaves nearly all of those to bigm-tight. Here it probes, and only models with a point to cut by count.
const probedSamples = seeds
  .map((seed) => ({ seed, ...withConvexObjective(seed) }))
  .map((sample) => ({ ...sample, ...probed(sample.model, 1e8)! }))
  .filter(({ findings }) => findings.point);

test('probing finds a point in some of the models', () => {
  expect(probedSamples.length).toBeGreaterThanOrEqual(Math.floor(seeds.length / 8));
});

test.each(probedSamples)('probing random model $seed with a convex objective keeps its optimum', (sample) =>
  expectAgreement(sample.seed, sample, [['bigm-probe with a convex objective', sample.program]]),
);

afterAll(() => {
  console.log([`${tally.agreed} answers agreed; the solver's faults:`, ...tally.solverFaults].join('\n'));
  expect(tally.solverFaults.length).toBeLessThanOrEqual(METHODS.length + 0.01 * tally.agreed);
});
