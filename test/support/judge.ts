import { checkRecord, UNCHECKED } from '../../gdp/check-record.js';
import { modelEvidence } from '../../gdp/model-evidence.js';
import type { Model } from '../../gdp/model.js';
import { DEFAULT_TOLERANCES } from '../../solvers/types.js';
import type { Database } from '../../store/database.js';
import { readResultRows } from '../../results/rows.js';
import { seedSweep } from './database.js';

export interface Answer {
  status: string;
  objective?: number | null;
  bound?: number | null;
  values?: Record<string, number> | null;
  mode?: string;
  seconds?: number;
}

/** A solver's answer as a worker stores it, with its point checked. */
export function resultOf(model: Model, { values, objective = null, ...answer }: Answer) {
  const check =
    values && answer.mode !== 'relax'
      ? checkRecord({ model, uncheckedReason: null }, new Map(Object.entries(values)), objective)
      : UNCHECKED;
  return { seconds: 1, ...answer, objective, ...check };
}

/** The rows that the real check and the real view give these answers, in their order. The time limit is 10 s. */
export async function judgeAnswers(
  database: Database,
  model: Model,
  answers: Answer[],
  { known = {}, ...given } = {},
) {
  const tolerances = { ...DEFAULT_TOLERANCES, ...given };
  const { sweepId } = await seedSweep(
    database,
    answers.map((answer) => resultOf(model, answer)),
    {
      sense: model.sense,
      evidence: modelEvidence(model),
      known,
      tolerances,
      checkTolerance: tolerances.check,
    },
  );
  return (await readResultRows(database, sweepId)).sort((a, b) => a.seed - b.seed);
}
