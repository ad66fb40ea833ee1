import { epsilonText } from '../analysis/arms.js';
import type { OutcomeRow } from '../analysis/outcomes.js';
import { VERDICTS, WRONG_VERDICTS, type Verdict } from '../store/verdict-names.js';
import { count, table } from './output.js';
import { shellWord } from '../support/shell-word.js';

const ALWAYS_SHOWN: readonly Verdict[] = ['optimal', 'timeout'];

/** The outcome table, and under it what its wrong answers mean. */
export function outcomeText(rows: readonly OutcomeRow[], sweepName: string): string {
  const sum = (part: (row: OutcomeRow) => number): number =>
    rows.reduce((total, row) => total + part(row), 0);
  const runsWith = (verdict: Verdict): number => sum((row) => row.counts[verdict]);
  const verdicts = VERDICTS.filter((verdict) => ALWAYS_SHOWN.includes(verdict) || runsWith(verdict) > 0);
  const hasModes = rows.some(({ mode }) => mode !== 'solve');
  const header = ['solver', 'reformulation', 'ε', ...(hasModes ? ['mode'] : [])];
  const body = rows.map((row) => [
    ...[row.solver, row.reformulation, epsilonText(row.epsilon), ...(hasModes ? [row.mode] : [])],
    ...verdicts.map((verdict) => String(row.counts[verdict])),
    ...[String(row.total), row.meanSeconds?.toFixed(2) ?? ''],
  ]);
  const wrong = verdicts.filter((verdict) => WRONG_VERDICTS[verdict]);
  const unchecked = sum((row) => (row.mode === 'relax' ? 0 : row.unchecked));
  const notes = [
    'mean s: shifted geometric mean (10 s) of the solve time; an unsolved run is charged its limit.',
    wrong.length > 0 &&
      `Wrong answers, not counted as solved: ${wrong.map((verdict) => `${verdict} (${WRONG_VERDICTS[verdict]})`).join('; ')}.`,
    unchecked > 0 && `${count(unchecked, 'claim')} of an optimum came with no point that could be checked.`,
    runsWith('error') + runsWith('unsupported') > 0 &&
      `For the reason of each error or unsupported run: hullsweep results ${shellWord(sweepName)}`,
  ];
  return [
    table([[...header, ...verdicts, 'total', 'mean s'], ...body], header.length),
    '',
    ...notes.filter(Boolean),
  ].join('\n');
}
