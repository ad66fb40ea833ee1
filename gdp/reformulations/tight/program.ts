/** Writes the program of `bigm-tight` from a cover's summary. */
import { difference, polynomial, scale, variable } from '../../expression.js';
import { tightRangeOf } from '../../interval.js';
import type { Expression, Model } from '../../model.js';
import { degreeOf, linearTerm } from '../../polynomial.js';
import { ProgramBuilder } from '../parts/program-builder.js';
import type { Side } from '../parts/sides.js';
import type { Reformulated } from '../types.js';
import { addDisjunctRows } from './disjunct-rows.js';
import { raisesCost } from './policy.js';
import type { Problem } from './problem.js';
import { shareProducts } from './products.js';
import { regionsOf, type Region, type Regions } from './regions.js';
import type { Summary } from './summary.js';

/** A side that a variable obeys everywhere, and the better bound that it has in each region. */
export interface Bound extends Side {
  readonly index: number;
  readonly within: (region: Region) => number;
}

/** x ≥ Σ boundᵢ·yᵢ as x − Σ (boundᵢ − bound)·yᵢ ≥ bound, which is sparser, and as accurate far from the origin. */
function addBoundRows(
  builder: ProgramBuilder,
  model: Model,
  regions: Regions,
  bounds: readonly Bound[],
): void {
  model.disjunctions.forEach((disjunction, i) => {
    if (!disjunction.exclusive) return;
    for (const { name, relation, bound, index, within } of bounds) {
      const gains = regions.byDisjunction[i]!.filter((region) => within(region) !== bound).map((region) =>
        linearTerm(bound - within(region), region.indicator),
      );
      if (gains.length === 0) continue;
      builder.addRow(
        `${disjunction.name}.${name}`,
        polynomial([linearTerm(1, index), ...gains]),
        relation,
        bound,
      );
    }
  });
}

/** yᵢ ≤ Σ yⱼ over the disjuncts of another disjunction that share a cell with i. */
function addPairRows(
  builder: ProgramBuilder,
  model: Model,
  { byDisjunction }: Regions,
  summary: Summary,
): void {
  for (const regions of byDisjunction) {
    byDisjunction.forEach((others, i) => {
      if (others === regions) return;
      for (const { name, option, indicator } of regions) {
        const met = others.filter((other) => summary.shareCell(option, other.option));
        if (met.length === others.length) continue;
        const terms = [linearTerm(1, indicator), ...met.map((other) => linearTerm(-1, other.indicator))];
        builder.addTerms(`${name}.with.${model.disjunctions[i]!.name}`, terms, '<=');
      }
    });
  }
}

function axisBounds(model: Model, { variables }: Problem, { whole }: Regions): Bound[] {
  return Array.from(whole, (bound, end) => {
    const index = variables[end >> 1]!;
    const name = `${model.variables[index]!.name}.${end % 2 === 0 ? 'lower' : 'upper'}`;
    return { name, relation: end % 2 === 0 ? '>=' : '<=', bound, index, within: ({ box }) => box[end]! };
  });
}

/** A variable t ≥ cost, since a lower bound on a convex cost itself would not be a convex row. */
export function addCostVariable(builder: ProgramBuilder, cost: Expression, minCost: number): Bound {
  const name = 'objective#';
  const { upper } = tightRangeOf(cost, builder.variables);
  const index = builder.addVariable(name, minCost, upper + 1 + Math.abs(upper) + Math.abs(minCost));
  const isLinear = cost.kind === 'polynomial' && degreeOf(cost.terms) < 2;
  builder.addRow(name, difference(variable(index), cost), isLinear ? '==' : '>=');
  return { name, relation: '>=', bound: minCost, index, within: (region) => region.cost };
}

export function tightProgram(model: Model, problem: Problem, summary: Summary): Reformulated {
  const builder = new ProgramBuilder(model);
  const regions = regionsOf(problem, summary);
  problem.variables.forEach((index, axis) => {
    const [lower, upper] = [regions.whole[2 * axis]!, regions.whole[2 * axis + 1]!];
    builder.variables[index] = { ...model.variables[index]!, lower, upper };
  });

  const boundsCost = raisesCost(problem, summary);
  const bodies = regions.byDisjunction
    .flat()
    .flatMap(({ sides }) => [...sides.keys()].map(({ body }) => body));
  const rewrite = shareProducts(builder, problem, boundsCost ? [...bodies, model.objective] : bodies);
  const sign = model.sense === 'minimize' ? 1 : -1;
  const cost = boundsCost
    ? addCostVariable(builder, scale(sign, rewrite(model.objective)), summary.costs[0]!)
    : null;
  addDisjunctRows(builder, model, regions, rewrite);
  addPairRows(builder, model, regions, summary);
  addBoundRows(builder, model, regions, [...axisBounds(model, problem, regions), ...(cost ? [cost] : [])]);

  const { program, rowPaths } = builder.finish();
  return { program: cost ? { ...program, objective: scale(sign, variable(cost.index)) } : program, rowPaths };
}
