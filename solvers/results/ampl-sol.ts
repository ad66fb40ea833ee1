// The text form of the solution file in David M. Gay, "Hooking Your Solver to AMPL".
import type { Claim } from '../adapter.js';
import type { Status } from '../types.js';
import { BadResult, parseNumber } from './result-file.js';

/** By the hundreds of `solve_result_num`. The 100s are "solved?": a point, but no proof. */
const STATUSES: readonly Status[] = ['optimal', 'stopped', 'infeasible', 'unbounded', 'stopped', 'error'];

function statusOf(code: number, message: string, ranOutOfTime: boolean): Status {
  const status = STATUSES[Math.floor(code / 100)] ?? 'error';
  if (code < 400 || code >= 500) return status;
  // The codes do not say which limit it was.
  if (/\bgap ?limit/i.test(message)) return 'optimal';
  if (/\bmem(ory)? ?limit/i.test(message)) return 'memory';
  return ranOutOfTime || /\btime ?(limit|out)|\b(cpu|wall\w*) time/i.test(message) ? 'timeout' : status;
}

/** The file holds values by position, and no objective value. Without `columns` the point is lost. */
export function parseAmplSolution(
  text: string,
  columns: readonly string[] | null,
  ranOutOfTime: boolean,
): Claim {
  const lines = text.split('\n');
  const optionsLine = lines.findIndex((line) => line.trim() === 'Options');
  if (optionsLine < 0) throw new BadResult('it has no "Options" line, so it is not a text .sol file');
  const message = lines.slice(0, optionsLine).join(' ').trim();
  let position = optionsLine + 1;
  const next = (what: string): number => parseNumber(lines[position++], what);

  // A count above 4 is two too high, and says that a tolerance follows the sizes.
  const optionCount = next('the number of options');
  const hasTolerance = optionCount > 4;
  position += hasTolerance ? optionCount - 2 : optionCount;
  next('the number of rows');
  const dualCount = next('the number of dual values');
  next('the number of variables');
  const valueCount = next('the number of values');
  position += dualCount + Number(hasTolerance);

  const code = /^objno\s+\S+\s+(-?\d+)/.exec(lines[position + valueCount] ?? '')?.[1];
  if (code === undefined) throw new BadResult('it ends before its "objno" line, which holds the status');
  const status = statusOf(Number(code), message, ranOutOfTime);
  const reason = `${message} (AMPL code ${code})`;
  if (valueCount === 0 || status === 'infeasible' || status === 'unbounded' || status === 'error')
    return { status, reason };
  if (!columns) {
    const printed = /\bobjective:? +(-?\d[\d.]*(?:e[-+]?\d+)?)/i.exec(message)?.[1];
    return { status, reason, objective: printed === undefined ? null : Number(printed) };
  }
  if (valueCount !== columns.length)
    throw new BadResult(`it has ${valueCount} values for ${columns.length} variables`);
  return { status, reason, values: new Map(columns.map((name) => [name, next(`the value of ${name}`)])) };
}
