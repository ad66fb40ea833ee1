import { existsSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import type { FormatName } from '../gdp/formats/index.js';
import { unknownName } from '../support/nearest-name.js';
import type { SolverAdapter } from './adapter.js';
import { findProgram } from '../support/tools/find-program.js';
import { parseAmplSolution } from './results/ampl-sol.js';
import { parseJsonResult } from './results/json-result.js';
import { readResultFile } from './results/result-file.js';
import type { SolveRequest, SolverSpec } from './types.js';

/** Other braces are plain text, as are `${name}` and `{{name}}`, which stands for `{name}`. */
const PLACEHOLDER = /\{(\{[A-Za-z]\w*\})\}|(?<!\$)\{([A-Za-z]\w*)\}/g;

const stub = ({ modelFile }: SolveRequest): string =>
  modelFile.slice(0, modelFile.length - extname(modelFile).length);

/** A `.sol` file lies beside the model, where AMPL solvers put it unasked. */
const resultFile = (request: SolveRequest): string =>
  request.spec.result === 'sol' ? `${stub(request)}.sol` : join(request.workFolder, 'result.json');

function writeOptions({ workFolder, spec }: SolveRequest): string {
  const file = join(workFolder, 'solver-options.json');
  writeFileSync(file, JSON.stringify(spec.options));
  return file;
}

const PLACEHOLDERS = new Map<string, (request: SolveRequest) => string | number>([
  ['model', ({ modelFile }) => modelFile],
  ['stub', stub],
  ['result', resultFile],
  ['options', writeOptions],
  ['timeLimit', ({ limits }) => limits.seconds],
  ['memoryLimit', ({ limits }) => Math.ceil((limits.memoryBytes ?? 0) / 2 ** 20)],
  ['seed', ({ seed }) => seed],
  ['mode', ({ mode }) => mode],
  ['relativeGap', ({ tolerances }) => tolerances.relativeGap],
  ['absoluteGap', ({ tolerances }) => tolerances.absoluteGap],
  ['feasibility', ({ tolerances }) => tolerances.feasibility],
  ['optimality', ({ tolerances }) => tolerances.optimality],
  ['integrality', ({ tolerances }) => tolerances.integrality],
]);

const placeholdersOf = ({ command = [] }: SolverSpec): Set<string> =>
  new Set(command.flatMap((word) => [...word.matchAll(PLACEHOLDER)].flatMap(([, , name]) => name ?? [])));

/** What is wrong with a `command`, without looking for its program. */
export function checkCommand(spec: SolverSpec): string[] {
  const { command = [], format = 'nl', result, options } = spec;
  if (!command[0]) return ['the command names no program'];
  const used = placeholdersOf(spec);
  const known = [...PLACEHOLDERS.keys()].map((name) => `{${name}}`);
  const problems = [...used].flatMap((name) =>
    PLACEHOLDERS.has(name) ? [] : unknownName('placeholder', `{${name}}`, known),
  );
  if (command.some((word) => word.includes('\0'))) problems.push('an argument holds a NUL character');
  if (command.length === 1 && /\s\{/.test(command[0])) {
    problems.push(
      'no shell splits the command: write it as a list, such as [my-solver, "{model}", "{result}"]',
    );
  }
  if (result === 'sol' && format !== 'nl')
    problems.push('"result: sol" needs "format: nl", which orders the values');
  if (result !== 'sol' && Object.keys(options).length > 0 && !used.has('options')) {
    problems.push(
      'the options would not reach the program: add {options}, a JSON file of them, to the command',
    );
  }
  return problems;
}

function argumentsOf(request: SolveRequest): string[] {
  const { command = [], result, options } = request.spec;
  const words = command.map((word) =>
    word.replace(PLACEHOLDER, (whole, escaped?: string, name?: string) =>
      String(escaped ?? PLACEHOLDERS.get(name ?? '')?.(request) ?? whole),
    ),
  );
  if (result !== 'sol' || placeholdersOf(request.spec).has('options')) return words;
  // AMPL solvers take `name=value`, with numbers for truth values.
  const pairs = Object.entries(options).map(
    ([name, value]) => `${name}=${typeof value === 'boolean' ? Number(value) : value}`,
  );
  return [...words, ...pairs];
}

const explainMissing = (cause: string): string => `${cause}; install it, or correct the solver's command`;

export const command: SolverAdapter = {
  name: 'command',
  pinnedVersion: null,
  formats: ({ format = 'nl' }) => [format as FormatName],
  explainMissing,
  probe: ({ command: [program = ''] = [] }) =>
    Promise.resolve(
      findProgram(program) ? { version: 'unknown' } : { missing: explainMissing(`no program "${program}"`) },
    ),
  checkOptions: () => Promise.resolve([]),
  prepare(request) {
    const { spec, columns, limits, commandFolder, workFolder } = request;
    const words = argumentsOf(request);
    const folder = commandFolder !== null && existsSync(commandFolder) ? commandFolder : workFolder;
    return {
      work: { arguments: words, folder },
      settings: { command: words, ...(Object.keys(spec.options).length > 0 && { options: spec.options }) },
      read: ({ seconds }) =>
        readResultFile(resultFile(request), (text) =>
          spec.result === 'sol'
            ? parseAmplSolution(text, columns, seconds >= limits.seconds)
            : parseJsonResult(text),
        ),
    };
  },
};
