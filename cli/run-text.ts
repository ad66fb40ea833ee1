import { epsilonText } from '../results/arms.js';
import { explainFlags } from '../solvers/timing-flags.js';
import type { ResultRow } from '../results/rows.js';
import { formatSize } from '../support/format.js';
import { figure, noted, table } from './output.js';

const pairs = (values: object | null): string =>
  Object.entries(values ?? {})
    .map(([key, value]) => `${key}=${typeof value === 'string' ? value : JSON.stringify(value)}`)
    .join(', ');

/** One stored run, a fact a line. What the run lacks is left out. */
export function runText(row: ResultRow & { readonly sweep: string }): string {
  const { run, epsilon, mode, violation, buildSeconds, peakMemoryBytes, referenceRun, flags } = row;
  const memoryLimit = row.measuredMemoryLimit !== null && formatSize(row.measuredMemoryLimit);
  const facts = {
    run: noted(`${run} of ${row.sweep}`, row.superseded && 'a later measurement has replaced it'),
    instance: noted(row.instance, pairs(row.parameters)),
    reformulation: noted(row.reformulation, epsilon !== null && `ε = ${epsilonText(epsilon)}`),
    solver: noted(row.solver, row.solverVersion),
    options: pairs(row.options),
    mode: mode === 'solve' ? null : mode,
    seed: String(row.seed),
    status: noted(row.status, row.reason),
    verdict: row.verdict,
    evidence: row.evidence,
    objective: figure(row.objective),
    bound: figure(row.bound),
    reference: noted(figure(row.reference), referenceRun !== null && `from run ${referenceRun}`),
    violation:
      row.objective === null
        ? null
        : noted(violation?.toExponential(1) ?? 'unchecked', violation !== 0 && row.checkNote),
    seconds: noted(
      row.seconds?.toFixed(2) ?? null,
      `limit ${row.timeLimit}${row.measuredTimeLimit === row.timeLimit ? '' : `, measured under a limit of ${row.measuredTimeLimit}`}${buildSeconds === null ? '' : `, building ${buildSeconds.toFixed(2)}`}`,
    ),
    memory: noted(
      peakMemoryBytes === null ? null : formatSize(peakMemoryBytes),
      memoryLimit && `measured under a limit of ${memoryLimit}`,
    ),
    nodes: figure(row.nodes),
    metrics: pairs(row.metrics),
    flags: flags.join(', '),
    measured: row.host && noted(`${row.finishedAt?.toISOString()} on ${row.host}`, row.cpuModel),
    files: row.artifacts?.map(({ name }) => name).join(', '),
  };
  const lines = Object.entries(facts).filter((line): line is [string, string] => Boolean(line[1]));
  return [table(lines, 2), ...explainFlags(flags)].join('\n');
}
