import { describe, expect, it } from 'vitest';
import { readResultRows } from '../../store/result-rows.js';
import { seedSweep, useDatabase } from '../support/database.js';

const store = useDatabase();

async function judge(results, seed = {}) {
  const { sweepId } = await seedSweep(store.database, results, seed);
  const rows = await readResultRows(store.database, sweepId, { pending: true });
  return rows.sort((a, b) => a.seed - b.seed);
}
const verdicts = async (results, seed = {}) => (await judge(results, seed)).map((row) => row.verdict);
const optimal = (objective, more = {}) => ({ status: 'optimal', objective, violation: 0, ...more });

describe('the verdicts view', () => {
  it('calls a run at the limit a timeout, whatever it claims, and still learns from its point', async () => {
    expect(
      await verdicts([optimal(1, { seconds: 10 }), { status: 'infeasible', seconds: 11 }, optimal(2)]),
    ).toEqual(['timeout', 'timeout', 'mismatch']);
  });

  it('does not let an invalid point set the reference', async () => {
    expect(await verdicts([optimal(-9, { violation: 1e-3 }), optimal(1)])).toEqual([
      'invalid-solution',
      'optimal',
    ]);
  });

  it('takes the reference from the evaluated objective, not from the claim', async () => {
    const [, honest] = await judge([optimal(-9, { checkedObjective: 1 }), optimal(1)]);
    expect(honest).toMatchObject({ reference: 1, verdict: 'optimal' });
  });

  it('uses bare claims only where no run carries a point', async () => {
    const claim = { status: 'optimal', objective: 0 };
    expect(await verdicts([claim, optimal(1)])).toEqual(['disputed', 'optimal']);
    expect(
      await verdicts([claim, { ...claim, objective: 1 }, { status: 'infeasible', objective: -5 }]),
    ).toEqual(['optimal', 'mismatch', 'false-infeasible']);
  });

  it('lets a later run of another sweep overturn a verdict, unless it passed only a looser check', async () => {
    const { sweepId, instanceId } = await seedSweep(store.database, [optimal(2)]);
    const verdict = async () => (await readResultRows(store.database, sweepId))[0];
    await seedSweep(store.database, [optimal(0, { violation: 1e-3 })], { instanceId, checkTolerance: 1e-2 });
    expect((await verdict()).verdict).toBe('optimal');
    const { runIds } = await seedSweep(store.database, [optimal(1)], { instanceId });
    expect(await verdict()).toMatchObject({ verdict: 'mismatch', reference: 1, referenceRun: runIds[0] });
  });

  it('flags a bound that passes the reference, on a timeout too', async () => {
    const rows = await judge([
      optimal(1),
      { status: 'timeout', bound: 1.5 },
      { status: 'timeout', bound: 1.00005 },
    ]);
    expect(rows.map((row) => row.flags)).toEqual([[], ['bound-passes-reference'], []]);
  });

  it('reads the references file: an optimum rules, a best value may be beaten, and contradictions are flagged', async () => {
    expect(await judge([optimal(3)], { known: { knownOptimum: 2 } })).toMatchObject([
      { verdict: 'mismatch', reference: 2, referenceRun: null },
    ]);
    expect(await verdicts([optimal(2), optimal(1)], { known: { knownBest: 2 } })).toEqual([
      'mismatch',
      'optimal',
    ]);
    expect(await verdicts([{ status: 'infeasible' }], { known: { knownBest: 2 } })).toEqual([
      'false-infeasible',
    ]);
    for (const known of [{ knownOptimum: 2 }, { knownBound: 2 }, { knownInfeasible: true }]) {
      const rows = await judge([optimal(1), { status: 'unbounded' }], { known });
      expect(rows.map((row) => row.flags)).toEqual([['contradicts-known'], ['contradicts-known']]);
    }
  });
});
