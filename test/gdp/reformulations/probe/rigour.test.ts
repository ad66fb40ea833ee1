/** Wherever the budget ends, each bound is at most the true minimum, and only worse points than a feasible one are cut. */
import { expect, test } from 'vitest';
import { seededRandom } from '../../../../support/random.js';
import { accepts, evaluate } from '../../oracle/lift.js';
import { modelOf } from '../../oracle/models.js';
import { broken, lifted } from '../tight/support.js';
import { BUDGETS, contradicted, probed, withConvexObjective } from './support.js';

const MODELS = Number(process.env.HULLSWEEP_LIFTED_MODELS ?? 60);

const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);

/** Every list with one item from each of these. */
const combinations = <T>(lists: T[][]): T[][] =>
  lists.reduce<T[][]>((heads, list) => heads.flatMap((head) => list.map((item) => [...head, item])), [[]]);

test('on random models with nesting, logic, integers and functions', () => {
  const tally = { kept: 0, cut: 0 };
  for (let seed = 0; seed < MODELS; seed++) {
    const { model, samplePoint, isFeasible, costOf } = withConvexObjective(seed);
    const result = probed(model, BUDGETS[seed % BUDGETS.length])!;
    const { point: best, cutoff } = result.findings;
    const named = best && Object.fromEntries(model.variables.map(({ name }, i) => [name, best[i]]));
    if (named) expect(isFeasible(named) && costOf(named) < cutoff, `seed ${seed}`).toBe(true);
    else expect(cutoff).toBe(Infinity);
    for (const values of [...Array.from({ length: 40 }, samplePoint), ...(named ? [named] : [])]) {
      const point = model.variables.map(({ name }) => values[name]);
      const isAccepted = accepts(result.program, point);
      if (!isFeasible(values)) expect(isAccepted, `seed ${seed}`).toBe(false);
      else if (costOf(values) > cutoff) tally.cut += Number(!isAccepted);
      else {
        expect([isAccepted, contradicted(result, point, costOf(values))], `seed ${seed}`).toEqual([true, []]);
        tally.kept++;
      }
    }
  }
  expect(Math.min(tally.kept, tally.cut), JSON.stringify(tally)).toBeGreaterThan(MODELS / 2);
});

const STEPS = [-3, -2, -1, 0, 1, 2, 3];

/**
 * Convex rows with whole coefficients through points of a grid, which is moved and scaled by powers of two, so that
 * all values are exact. The cost is least at a point of the grid, or in a corner, so that there are many ties.
 */
function gridModel(seed: number) {
  const random = seededRandom(`convex grid ${seed}`);
  const pick = (items) => items[random.integer(0, items.length - 1)];
  const grid = combinations([STEPS, STEPS]);
  const axes = ['x', 'y'].map((name) => {
    const type = random.next() < 0.2 ? 'integer' : 'continuous';
    const unit = type === 'integer' ? 1 : pick([1, 2 ** -8, 2 ** 10]);
    return { name, type, unit, origin: unit * pick([0, 0, 0, 8, -128, 2 ** 16]) };
  });
  const [u, v] = axes.map(({ name, origin, unit }) => `((${name} - ${origin})*${1 / unit})`);
  function convex() {
    const [[a, b], weight] = [pick(grid), pick([1, 1, 2 ** -12, 2 ** 12])];
    const [p, q, r, s] = [pick([0, 1, 1, 2]), pick([0, 1]), pick([0, 0, 1, -2]), pick([0, 0, -1, 3])];
    return {
      text: `${weight}*(${p}*(${u} - ${a})^2 + ${q}*(${u} - ${v} - ${a - b})^2 + ${r}*${u} + ${s}*${v})`,
      at: ([x, y]) => weight * (p * (x - a) ** 2 + q * (x - y - a + b) ** 2 + r * x + s * y),
    };
  }
  function rowThrough(point) {
    const [{ text, at }, relation] = [convex(), pick(['<=', '<=', '<=', '<=', '<=', '>=', '=='])];
    const allowed = { '<=': [-1, 0], '>=': [0, 1], '==': [0] }[relation];
    return {
      text: `${text} ${relation} ${at(point)}`,
      holds: (p) => allowed.includes(Math.sign(at(p) - at(point))),
    };
  }
  const witnesses = [pick(grid), pick(grid), pick(grid)];
  const disjunctions = [0, 1, 2].map((k) => ({
    exclusive: k > 0 || random.next() < 0.6,
    disjuncts: witnesses.slice(k === 2 ? 1 : 0).map((point, i) => ({
      name: `Y${k}${i}`,
      price: seed % 2 === 0 ? 0 : pick([0, 1, -2]),
      rows: Array.from({ length: random.integer(1, 2) }, () => rowThrough(point)),
    })),
  }));
  const all = disjunctions.flatMap(({ disjuncts }) => disjuncts);
  const cost = convex();
  const costText = [cost.text, ...all.map(({ name, price }) => `${price}*${name}`)].join(' + ');
  const model = modelOf({
    variables: Object.fromEntries(
      axes.map(({ name, type, origin, unit }) => [
        name,
        { type, lower: origin - 3 * unit, upper: origin + 3 * unit },
      ]),
    ),
    ...pick([{ minimize: costText }, { minimize: undefined, maximize: `-(${costText})` }]),
    disjunctions: disjunctions.map(({ exclusive, disjuncts }) => ({
      exclusive,
      disjuncts: disjuncts.map(({ name, rows }) => ({ name, constraints: rows.map(({ text }) => text) })),
    })),
  });
  const choices = combinations(
    disjunctions.map(({ exclusive, disjuncts }) => [
      ...disjuncts.map((disjunct) => [disjunct]),
      ...(exclusive ? [] : [disjuncts.slice(1), disjuncts]),
    ]),
  ).map((choice) => choice.flat());
  const cases = grid.flatMap((steps) =>
    choices.map((chosen) => ({
      point: [
        ...axes.map(({ origin, unit }, i) => origin + steps[i] * unit),
        ...all.map((each) => Number(chosen.includes(each))),
      ],
      cost: cost.at(steps) + total(chosen.map(({ price }) => price)),
      isFeasible: chosen.every(({ rows }) => rows.every(({ holds }) => holds(steps))),
    })),
  );
  return { model, cases };
}

test('on grids with ties, and points exactly on boundaries, equalities and corners, badly scaled too', () => {
  const tally = { kept: 0, cut: 0 };
  for (let seed = 0; seed < MODELS; seed++) {
    const { model, cases } = gridModel(seed);
    const result = probed(model, BUDGETS[seed % BUDGETS.length]);
    if (!result) continue;
    const wrong = cases.filter(({ point, cost, isFeasible }) => {
      const isAccepted = broken(result.program, point, 1e-9).length === 0;
      if (!isFeasible) return isAccepted;
      if (cost > result.findings.cutoff) {
        tally.cut += Number(!isAccepted);
        return false;
      }
      tally.kept++;
      return !isAccepted || contradicted(result, point, cost).length > 0;
    });
    expect(wrong, `seed ${seed}`).toEqual([]);
  }
  expect(Math.min(tally.kept, tally.cut)).toBeGreaterThan(10 * MODELS);
});

/** k-means, scaled and moved. The best centres of an assignment are its means, which gives every true minimum. */
function clustering(seed: number) {
  const random = seededRandom(`clustering ${seed}`);
  const pick = (items) => items[random.integer(0, items.length - 1)];
  const [unit, weight, sign] = [pick([1, 1, 1e-3, 1e4]), pick([1, 1e-5, 1e5]), pick([1, -1])];
  const origin = unit * pick([0, 0, 3, -50]);
  const clusters = pick([
    [0, 1],
    [0, 1],
    [0, 1, 2],
  ]);
  const points = Array.from({ length: 8 - clusters.length }, () =>
    [0, 1].map(() => origin + unit * random.uniform(-1, 1)),
  );
  const centres = clusters.flatMap((k) => [`x${k}`, `y${k}`]);
  const model = modelOf({
    variables: Object.fromEntries([
      ...centres.map((name) => [name, { lower: origin - unit, upper: origin + unit }]),
      ...points.map((_, i) => [`d${i}`, { lower: 0, upper: 9 * unit * unit }]),
    ]),
    minimize: undefined,
    [sign > 0 ? 'minimize' : 'maximize']: points.map((_, i) => `${sign * weight}*d${i}`).join(' + '),
    disjunctions: points.map(([x, y], i) => ({
      disjuncts: clusters.map((k) => ({
        name: `Y${i}_${k}`,
        constraints: [`d${i} >= (x${k} - ${x})^2 + (y${k} - ${y})^2`],
      })),
    })),
  });
  /** The best point for an assignment of the points in `subset`. */
  function solve(assignment: number[], subset = points.map((_, i) => i)) {
    const means = clusters.map((k) => {
      const own = subset.filter((i) => assignment[i] === k).map((i) => points[i]);
      return [0, 1].map((axis) => (own.length > 0 ? total(own.map((p) => p[axis])) / own.length : origin));
    });
    const distances = subset.map((i) =>
      total(points[i].map((at, axis) => (means[assignment[i]][axis] - at) ** 2)),
    );
    const booleans = assignment.flatMap((chosen) => clusters.map((k) => Number(k === chosen)));
    return { point: [...means.flat(), ...distances, ...booleans], cost: weight * total(distances) };
  }
  return { model, sign, unit, solve, assignments: combinations(points.map(() => clusters)) };
}

test('on k-means in both senses and at many scales, against the means of every assignment', () => {
  const tally = { complete: 0, pairRows: 0, subsetRows: 0 };
  for (let seed = 0; seed < MODELS / 2; seed++) {
    const { model, sign, unit, solve, assignments } = clustering(seed);
    const result = probed(model, [1e8, 3e5, 1e6, 2e6][seed % 4])!;
    const { findings, problem, program } = result;
    const solutions = assignments.map((assignment) => ({ assignment, ...solve(assignment) }));
    const optimum = Math.min(...solutions.map(({ cost }) => cost));
    expect(findings.cutoff, `seed ${seed}`).toBeGreaterThan(optimum);
    const kept = solutions.filter(({ cost }) => cost <= findings.cutoff);
    for (const { point, cost } of kept) {
      expect(
        [contradicted(result, point, cost), broken(program, point, 1e-12 * unit * unit)],
        `seed ${seed}`,
      ).toEqual([[], []]);
      expect((sign * evaluate(program.objective, lifted(program, point))) / cost).toBeCloseTo(1, 12);
    }
    for (const { options, bound } of findings.pairs) {
      const assignment = [];
      for (const { choice, id } of options) assignment[choice] = id - problem.choices[choice].options[0].id;
      expect(bound, `seed ${seed}`).toBeLessThanOrEqual(
        solve(
          assignment,
          options.map(({ choice }) => choice),
        ).cost,
      );
    }
    for (const { choices, bound } of findings.subsets) {
      const subset = choices.map((choice) => problem.choices.indexOf(choice));
      expect(bound, `seed ${seed}`).toBeLessThanOrEqual(
        Math.min(...kept.map(({ assignment }) => solve(assignment, subset).cost)),
      );
    }
    // The margins have an absolute part, which outweighs the smallest of these costs.
    if (findings.isComplete) expect(findings.cutoff, `seed ${seed}`).toBeLessThan(1.01 * optimum + 1e-10);
    tally.complete += Number(findings.isComplete);
    tally.pairRows += Number(program.rows.some(({ name }) => /^Y.*\.Y.*\.cost$/.test(name)));
    tally.subsetRows += Number(program.rows.some(({ name }) => name.startsWith('subset#')));
  }
  expect(Math.min(...Object.values(tally)), JSON.stringify(tally)).toBeGreaterThan(MODELS / 30);
});
