import { expect, it } from 'vitest';
import { nearestName, unknownName } from '../../support/nearest-name.js';

const SOLVERS = ['scip', 'highs', 'gurobi', 'baron'];
const ENDINGS = ['.yaml', '.json', '.nl', '.lp', '.mps'];

it.each([
  ['scpi', SOLVERS, 'scip'],
  ['HIGS', SOLVERS, 'highs'],
  ['gurobipy', SOLVERS, 'gurobi'],
  ['.mp', ENDINGS, '.mps'],
  ['cplex', SOLVERS, undefined],
  ['cbc', SOLVERS, undefined],
  ['', SOLVERS, undefined],
  ['.py', ENDINGS, undefined],
  ['.csv', ENDINGS, undefined],
])('takes %j among %j for %j', (name, known, nearest) => expect(nearestName(name, known)).toBe(nearest));

it('lists the known names when none is near', () => {
  expect(unknownName('solver', 'cplex', SOLVERS)).toBe(
    'unknown solver "cplex" (known: scip, highs, gurobi, baron)',
  );
  expect(unknownName('sweep', 'other', ['demo'])).toBe('unknown sweep "other" (known: demo)');
});
