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

interface Layout {
  readonly message: string;
  /** The line of the first variable's value. */
  readonly first: number;
  readonly valueCount: number;
}

/** As `readsol.c` of the AMPL Solver Library reads it. The options are those on the first line of the .nl file. */
function layoutWithOptions(lines: readonly string[], optionsLine: number): Layout {
  let position = optionsLine + 1;
  const next = (what: string): number => parseNumber(lines[position++], what);
  const optionCount = next('the number of options');
  // If the second option is 3, the count is two too high, and a tolerance follows the sizes.
  const hasTolerance = optionCount >= 4 && Number(lines[position + 1]) === 3;
  position += hasTolerance ? optionCount - 2 : optionCount;
  next('the number of rows');
  const dualCount = next('the number of dual values');
  next('the number of variables');
  const valueCount = next('the number of values');
  const message = lines.slice(0, optionsLine).join(' ').trim();
  return { message, first: position + dualCount + Number(hasTolerance), valueCount };
}

/** For an .nl file without options, the message and an empty line are followed at once by the dual values and the point. */
function layoutWithoutOptions(lines: readonly string[], variables: number): Layout {
  const blank = lines.findIndex((line) => /^\r?$/.test(line));
  const end = lines.findIndex((line) => line.startsWith('objno '));
  if (blank < 0 || end < blank)
    throw new BadResult('it has no "Options" and no "objno" line, so it is not a text .sol file');
  const valueCount = Math.min(variables, end - blank - 1);
  return { message: lines.slice(0, blank).join(' ').trim(), first: end - valueCount, valueCount };
}

/** The file holds values by position, and no objective value. Without `columns` the point is lost. */
export function parseAmplSolution(
  text: string,
  columns: readonly string[] | null,
  ranOutOfTime: boolean,
): Claim {
  const lines = text.split('\n');
  const optionsLine = lines.findIndex((line) => line.trim() === 'Options');
  const { message, first, valueCount } =
    optionsLine < 0
      ? layoutWithoutOptions(lines, columns?.length ?? Infinity)
      : layoutWithOptions(lines, optionsLine);

  const code = /^objno\s+\S+\s+(-?\d+)/.exec(lines[first + valueCount] ?? '')?.[1];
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
  const values = columns.map(
    (name, index) => [name, parseNumber(lines[first + index], `the value of ${name}`)] as const,
  );
  return { status, reason, values: new Map(values) };
}
