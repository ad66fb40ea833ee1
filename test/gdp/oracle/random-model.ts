/** Small random models that use the whole format. Each comes with its meaning as closures, which owe nothing to the product. */
import type { Model } from '../../../gdp/model.js';
import { seededRandom } from '../../../support/random.js';
import { modelOf } from './models.js';

export type Values = Record<string, number>;
type Piece = { text: string; at: (values: Values) => number };

const BOXES = [
  [-2, 2],
  [-3, 1],
  [0, 3],
  [1, 4],
  [-4, -1],
  [0.5, 2.5],
];
const finite = (value: number) => (Number.isFinite(value) ? value : NaN);
const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);

/** Every third seed also draws on abs, min, max and the trigonometric functions. */
export function randomModel(seed: number) {
  const random = seededRandom(`random model ${seed}`);
  const pick = <T>(items: readonly T[]) => items[random.integer(0, items.length - 1)];
  const chance = (probability: number) => random.next() < probability;
  const some = <T>(min: number, max: number, make: () => T) =>
    Array.from({ length: random.integer(min, max) }, make);

  const variables = Object.fromEntries(
    ['x', 'y[1,2]', 'é'].slice(0, random.integer(2, 3)).map((name, i) => {
      const [lower, upper] = pick(BOXES);
      if (i > 0 && chance(0.1)) return [name, { type: 'continuous', lower: upper, upper }];
      return [name, { type: i > 0 && chance(0.25) ? 'integer' : 'continuous', lower, upper }];
    }),
  );
  const names = Object.keys(variables);
  const free = chance(0.4) ? ['Free'] : [];
  const booleans = [...free];

  function outline(depth: number) {
    return {
      exclusive: chance(0.75),
      disjuncts: some(2, depth === 0 ? 3 : 2, () => {
        const name = `Y${booleans.length}`;
        booleans.push(name);
        return { name, nested: depth < 2 && booleans.length < 6 && chance(0.25) ? [outline(depth + 1)] : [] };
      }),
    };
  }
  const outlines = [outline(0)];
  if (booleans.length < 6 && chance(0.5)) outlines.push(outline(1));

  /** On a grid of quarters, so that equalities can hold exactly. */
  const gridPoint = (): Values =>
    Object.fromEntries([
      ...Object.entries(variables).map(([name, { type, lower, upper }]) => {
        const steps = type === 'integer' ? 1 : 4;
        return [name, random.integer(Math.ceil(lower * steps), Math.floor(upper * steps)) / steps];
      }),
      ...booleans.map((name) => [name, random.integer(0, 1)]),
    ]);
  const witnesses = some(2, 2, gridPoint);

  function term(kinds: number): Piece {
    const [a, b, z] = [pick(names), pick(names), pick(booleans)];
    // Odd eighths keep every pole and edge of a domain off the grid.
    const s = random.integer(-4, 4) / 2 + 0.125;
    const pieces: [string, Piece['at']][] = [
      [a, (v) => v[a]],
      [z, (v) => v[z]],
      [`(${a} - ${s})^2`, (v) => (v[a] - s) ** 2],
      [`(${a} + ${b} - ${s})**2/4`, (v) => (v[a] + v[b] - s) ** 2 / 4],
      [`${a}*${b}`, (v) => v[a] * v[b]],
      [`${z}*${a}`, (v) => v[z] * v[a]],
      [`${a}^2*(${b} + ${s})/4`, (v) => (v[a] ** 2 * (v[b] + s)) / 4],
      [`exp(${a}/2)`, (v) => Math.exp(v[a] / 2)],
      [`sqrt(${a} + ${s})`, (v) => Math.sqrt(v[a] + s)],
      [`log(${s} - ${a})`, (v) => finite(Math.log(s - v[a]))],
      [`log(${a})`, (v) => finite(Math.log(v[a]))],
      [`1/(${a} - ${s})`, (v) => 1 / (v[a] - s)],
      [`${b}/(1 + ${a}^2)`, (v) => v[b] / (1 + v[a] ** 2)],
      [`(${a} + ${s})^1.5`, (v) => (v[a] + s) ** 1.5],
      [`2^${a}`, (v) => 2 ** v[a]],
    ];
    const otherFunctions: typeof pieces = [
      [`abs(${a} - ${s})`, (v) => Math.abs(v[a] - s)],
      [`min(${a}, ${s} - ${b})`, (v) => Math.min(v[a], s - v[b])],
      [`max(${a}, ${z}*${b}, ${s})`, (v) => Math.max(v[a], v[z] * v[b], s)],
      [`sin(2*${a} + ${s})`, (v) => Math.sin(2 * v[a] + s)],
      [`cos(${a} - ${b}/2)`, (v) => Math.cos(v[a] - v[b] / 2)],
      [`tanh(${a} - ${s})`, (v) => Math.tanh(v[a] - s)],
      [`tan(${a}/3)`, (v) => Math.tan(v[a] / 3)],
    ];
    // This one has poles in the box, so an objective with it would have no optimum.
    if (kinds === Infinity) otherFunctions.push([`tan(${a})`, (v) => Math.tan(v[a])]);
    const takesOther = seed % 3 === 2 && kinds > 4 && chance(0.5);
    const [text, at] = pick(takesOther ? otherFunctions : pieces.slice(0, kinds));
    const coefficient = pick([-2, -1, -0.5, 0.5, 1, 1, 2]);
    return { text: `${coefficient}*${text}`, at: (v) => coefficient * at(v) };
  }

  function body(kinds: number): Piece {
    const [terms, constant] = [some(1, 3, () => term(kinds)), random.integer(-2, 2)];
    return {
      text: [...terms.map(({ text }) => text), constant].join(' + '),
      at: (v) => total(terms.map(({ at }) => at(v))) + constant,
    };
  }

  function row(kinds: number) {
    const { text, at } = body(kinds);
    const value = at(pick(witnesses));
    if (Number.isNaN(value)) return row(kinds);
    const [below, above] = [value - random.uniform(0.05, 1), value + random.uniform(0.05, 1)];
    const [written, lower, upper] = pick([
      [`${text} <= ${above}`, -Infinity, above],
      [`${above} >= ${text}`, -Infinity, above],
      [`${text} >= ${below}`, below, Infinity],
      [`${below} <= ${text} <= ${above}`, below, above],
      [`${text} == ${value}`, value, value],
    ] as const);
    return { text: written, holds: (v: Values) => at(v) >= lower - 1e-10 && at(v) <= upper + 1e-10 };
  }

  function proposition(depth: number): Piece {
    if (depth === 0) {
      const name = pick(booleans);
      return { text: name, at: (v) => v[name] };
    }
    const [p, q, r] = some(3, 3, () => proposition(random.integer(0, depth - 1)));
    const [k, list] = [random.integer(0, 3), `${p.text}, ${q.text}, ${r.text}`];
    const count = (v: Values) => p.at(v) + q.at(v) + r.at(v);
    const [text, at] = pick<[string, (v: Values) => unknown]>([
      [`not ${p.text}`, (v) => !p.at(v)],
      [`${p.text} and ${q.text}`, (v) => p.at(v) && q.at(v)],
      [`${p.text} or ${q.text} or ${r.text}`, (v) => count(v) > 0],
      [`${p.text} xor ${q.text}`, (v) => p.at(v) !== q.at(v)],
      [`${p.text} implies ${q.text}`, (v) => p.at(v) <= q.at(v)],
      [`${p.text} iff ${q.text}`, (v) => p.at(v) === q.at(v)],
      [`exactly(${k}, ${list})`, (v) => count(v) === k],
      [`atleast(${k}, ${list})`, (v) => count(v) >= k],
      [`atmost(${k}, ${list})`, (v) => count(v) <= k],
    ]);
    return { text: `(${text})`, at: (v) => Number(Boolean(at(v))) };
  }

  const fill = ({ exclusive, disjuncts }) => ({
    exclusive,
    disjuncts: disjuncts.map(({ name, nested }) => ({
      name,
      rows: some(chance(0.1) ? 0 : 1, 2, () => row(pick([2, 4, 7, Infinity]))),
      nested: nested.map(fill),
    })),
  });
  const disjunctions = outlines.map(fill);
  const rows = chance(0.3) ? [row(5)] : [];
  const logic = chance(0.5) ? [proposition(2)] : [];
  const objective = body(8);

  const written = (list) =>
    list.map(({ exclusive, disjuncts }) => ({
      exclusive,
      disjuncts: disjuncts.map(({ name, rows, nested }) => ({
        name,
        constraints: rows.map(({ text }) => text),
        disjunctions: written(nested),
      })),
    }));
  const document = {
    variables,
    minimize: undefined,
    [pick(['minimize', 'maximize'])]: objective.text,
    constraints: rows.map(({ text }) => text),
    disjunctions: written(disjunctions),
    booleans: free,
    logic: logic.map(({ text }) => text),
  };

  const choicesHold = (list, v: Values, active: number) =>
    list.every(({ exclusive, disjuncts }) => {
      const chosen = total(disjuncts.map(({ name }) => v[name]));
      return (
        (active && !exclusive ? chosen >= 1 : chosen === active) &&
        disjuncts.every(({ name, nested }) => choicesHold(nested, v, v[name]))
      );
    });
  const rowsHold = (list, v: Values) =>
    list.every(({ disjuncts }) =>
      disjuncts.every(
        ({ name, rows, nested }) => !v[name] || (rows.every(({ holds }) => holds(v)) && rowsHold(nested, v)),
      ),
    );
  const isChoice = (v: Values) => choicesHold(disjunctions, v, 1) && logic.every(({ at }) => at(v));
  const assignments: Values[] = Array.from({ length: 2 ** booleans.length }, (_, bits) =>
    Object.fromEntries(booleans.map((name, i) => [name, (bits >> i) & 1])),
  );
  const choices = assignments.filter(isChoice);

  return {
    document,
    model: modelOf(document) as Model,
    /** Every setting of the Booleans that the disjunctions and the logic allow. */
    choices,
    objective: objective.at,
    isFeasible: (v: Values) =>
      isChoice(v) && rows.every(({ holds }) => holds(v)) && rowsHold(disjunctions, v),
    samplePoint: (): Values => ({
      ...(chance(0.5) ? pick(witnesses) : gridPoint()),
      ...pick(choices.length > 0 && chance(0.8) ? choices : assignments),
    }),
  };
}
