/** Writes the program of `bigm-probe`: that of `bigm-tight` for the reduced model, with the bounds as rows. */
import { polynomial, scale, sum, toPolynomial, variable } from '../../expression.js';
import type { Expression, Model } from '../../model.js';
import { degreeOf, linearTerm } from '../../polynomial.js';
import { bigmTight } from '../bigm-tight.js';
import { ProgramBuilder } from '../parts/program-builder.js';
import { addCostVariable } from '../tight/program.js';
import type { Reformulated } from '../types.js';
import type { Bounds } from './bounds.js';
import { minGainOf, usefulPairBounds, usefulSubsetBounds } from './policy.js';
import type { Findings } from './probe.js';
import type { Problem } from './problem.js';
import { reduce } from './reduce.js';

/** yᵢ ≤ Σ yⱼ over the disjuncts of another disjunction that may hold with i. */
function addPairRows(
  builder: ProgramBuilder,
  model: Model,
  { options, choices }: Problem,
  bounds: Bounds,
): void {
  const left = choices.map((choice) => bounds.left(choice));
  for (const option of options.filter((each) => bounds.allows(each))) {
    left.forEach((others, i) => {
      const partners = others.filter((other) => bounds.allows(option, other));
      if (i === option.choice || partners.length === others.length) return;
      const { name, indicator } = option.disjunct;
      const terms = [
        linearTerm(1, indicator),
        ...partners.map(({ disjunct }) => linearTerm(-1, disjunct.indicator)),
      ];
      builder.addTerms(`${name}.partners.${model.disjunctions[i]!.name}`, terms, '<=');
    });
  }
}

/** terms ≥ floor + (L − floor)·(yᵢ + yⱼ − 1) for a pair, and terms ≥ L for a subset of the disjunctions. */
function addTermRows(builder: ProgramBuilder, problem: Problem, findings: Findings): void {
  for (const { options, terms, floor, gain } of usefulPairBounds(problem, findings)) {
    const [a, b] = options.map(({ disjunct }) => disjunct);
    const body = polynomial([...terms, linearTerm(-gain, a!.indicator), linearTerm(-gain, b!.indicator)]);
    builder.addRow(`${a!.name}.${b!.name}.cost`, body, '>=', floor - gain);
  }
  usefulSubsetBounds(problem, findings).forEach(({ choices, bound }, i) => {
    builder.addRow(
      `subset#${i + 1}.cost`,
      polynomial(choices.flatMap(({ cost }) => cost.terms)),
      '>=',
      bound,
    );
  });
}

/** cost ≥ Σ boundᵢ·yᵢ over each exclusive disjunction. Returns the cost as the program should minimise it. */
function addCostRows(
  builder: ProgramBuilder,
  model: Model,
  problem: Problem,
  findings: Findings,
  cost: Expression,
): Expression {
  const { bounds } = findings;
  const left = problem.choices.map((choice) => bounds.left(choice));
  if (left.some((options) => options.length === 0)) return cost;
  const least = Math.max(...left.map((options) => bounds.of(options[0]!)));
  const minGain = minGainOf(problem, findings);
  const gains = left.map((options, i) =>
    options
      .filter((option) => model.disjunctions[i]!.exclusive && bounds.of(option) - least > minGain)
      .map((option) => linearTerm(least - bounds.of(option), option.disjunct.indicator)),
  );
  if (least - bounds.floor <= minGain && gains.flat().length === 0) return cost;
  const terms = toPolynomial(cost);
  const isLinear = terms !== null && degreeOf(terms) < 2;
  const linear = isLinear ? polynomial(terms) : variable(addCostVariable(builder, cost, least).index);
  if (isLinear) builder.addRow('cost#', linear, '>=', least);
  gains.forEach((own, i) => {
    if (own.length > 0)
      builder.addRow(`${model.disjunctions[i]!.name}.cost`, sum([linear, polynomial(own)]), '>=', least);
  });
  return isLinear ? cost : linear;
}

export function probedProgram(model: Model, problem: Problem, findings: Findings): Reformulated {
  const reduced = reduce(model, problem, findings);
  const tight = bigmTight.apply(reduced.model, { epsilon: 0 });
  const builder = new ProgramBuilder({ ...tight.program, disjunctions: [], logic: [] });
  const sign = model.sense === 'minimize' ? 1 : -1;
  addPairRows(builder, model, problem, findings.bounds);
  addTermRows(builder, problem, findings);
  const cost = addCostRows(builder, model, problem, findings, scale(sign, tight.program.objective));

  // The path `bigm` would say that the whole program is that of `bigm`.
  const { bigm: probed = 0, dropped = 0, ...others } = tight.rowPaths;
  const counts = { ...others, ...reduced.rowPaths, probed, dropped: dropped + reduced.rowPaths.dropped };
  return {
    program: { ...builder.finish().program, objective: scale(sign, cost) },
    rowPaths: Object.fromEntries(Object.entries(counts).filter(([, count]) => count > 0)),
  };
}
