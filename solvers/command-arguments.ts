/** What the placeholders in a solver's command stand for. */
import { writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { unknownName } from '../support/nearest-name.js';
import { fillPlaceholders, placeholdersIn } from './placeholders.js';
import type { InstanceFacts, OptionValue, SolveRequest, SolverSpec } from './types.js';

const stub = ({ modelFile }: SolveRequest): string =>
  modelFile.slice(0, modelFile.length - extname(modelFile).length);

/** A `.sol` file lies beside the model, where AMPL solvers put it unasked. */
export const resultFile = (request: SolveRequest): string =>
  request.spec.result === 'sol' ? `${stub(request)}.sol` : join(request.workFolder, 'result.json');

function writeOptions({ workFolder, spec }: SolveRequest): string {
  const file = join(workFolder, 'solver-options.json');
  writeFileSync(file, JSON.stringify(spec.options));
  return file;
}

const BUILT_IN = new Map<string, (request: SolveRequest) => OptionValue | undefined>([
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
  ['instance', ({ instance }) => instance?.name],
]);

interface Source {
  readonly kind: 'built-in' | 'option' | 'parameter';
  readonly key: string;
}

/** A bare name is a built-in placeholder if there is one, else an option, else a parameter of the instance. */
function sourceOf(name: string, { options }: SolverSpec): Source {
  const [, prefix, key = name] = /^(options|instance)\.(.*)$/.exec(name) ?? [];
  if (prefix) return { kind: prefix === 'options' ? 'option' : 'parameter', key };
  if (BUILT_IN.has(name)) return { kind: 'built-in', key };
  return { kind: Object.hasOwn(options, name) ? 'option' : 'parameter', key };
}

function keysUsed(spec: SolverSpec, kind: Source['kind']): string[] {
  const sources = [...placeholdersIn(spec.command ?? [])].map((name) => sourceOf(name, spec));
  return [...new Set(sources.filter((source) => source.kind === kind).map(({ key }) => key))];
}

/** The options that neither `{options}` nor a placeholder of their own passes to the program. */
function unplacedOptions(spec: SolverSpec): string[] {
  if (keysUsed(spec, 'built-in').includes('options')) return [];
  const placed = keysUsed(spec, 'option');
  return Object.keys(spec.options).filter((option) => !placed.includes(option));
}

/** What the command takes from the instance, apart from its model. */
export const instanceFactsUsed = (spec: SolverSpec): { name: boolean; parameters: string[] } => ({
  name: keysUsed(spec, 'built-in').includes('instance'),
  parameters: keysUsed(spec, 'parameter'),
});

/** A list or a mapping is given as JSON. */
function parameterText(instance: InstanceFacts | undefined, key: string): string | undefined {
  if (!instance || !Object.hasOwn(instance.parameters, key)) return undefined;
  const value = instance.parameters[key];
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** The values that the command takes from the instance, which belong to a run's identity. Null if it takes none. */
export function instanceValues(spec: SolverSpec, instance: InstanceFacts): Record<string, string> | null {
  const { name, parameters } = instanceFactsUsed(spec);
  const values = parameters.map((key) => [`instance.${key}`, parameterText(instance, key) ?? ''] as const);
  if (!name && values.length === 0) return null;
  return { ...(name && { instance: instance.name }), ...Object.fromEntries(values) };
}

function placeholderProblems(spec: SolverSpec, parameterNames: readonly string[]): string[] {
  const optionNames = Object.keys(spec.options);
  const known = [...BUILT_IN.keys(), ...optionNames, ...parameterNames].map((name) => `{${name}}`);
  return [...placeholdersIn(spec.command ?? [])].flatMap((name) => {
    const { kind, key } = sourceOf(name, spec);
    if (kind === 'option' && !optionNames.includes(key)) return unknownName('option', key, optionNames);
    if (kind !== 'parameter' || parameterNames.includes(key)) return [];
    return name === key
      ? unknownName('placeholder', `{${name}}`, known)
      : `not every instance has the parameter ${JSON.stringify(key)}`;
  });
}

/** What is wrong with a `command`, without looking for its program. Every instance has `parameterNames`. */
export function checkCommand(spec: SolverSpec, parameterNames: readonly string[] = []): string[] {
  const { command = [], format = 'nl', result } = spec;
  if (!command[0]) return ['the command names no program'];
  const problems = placeholderProblems(spec, parameterNames);
  if (command.some((word) => word.includes('\0'))) problems.push('an argument holds a NUL character');
  if (command.length === 1 && /\s\{/.test(command[0])) {
    problems.push(
      'no shell splits the command: write it as a list, such as [my-solver, "{model}", "{result}"]',
    );
  }
  if (result === 'sol' && format !== 'nl')
    problems.push('"result: sol" needs "format: nl", which orders the values');
  const [lost] = result === 'sol' ? [] : unplacedOptions(spec);
  if (lost !== undefined) {
    const placeholder = /^[A-Za-z]\w*$/.test(lost) && !BUILT_IN.has(lost) ? lost : `options.${lost}`;
    problems.push(
      `the option "${lost}" would not reach the program: add {options}, a JSON file of them all, or {${placeholder}} to the command`,
    );
  }
  return problems;
}

export function argumentsOf(request: SolveRequest): string[] {
  const { spec, instance } = request;
  const words = fillPlaceholders(spec.command ?? [], (name) => {
    const { kind, key } = sourceOf(name, spec);
    if (kind === 'built-in') return BUILT_IN.get(key)?.(request);
    return kind === 'option' ? spec.options[key] : parameterText(instance, key);
  });
  if (spec.result !== 'sol') return words;
  // AMPL solvers take `name=value`, with numbers for truth values.
  const pairs = unplacedOptions(spec).map((name) => {
    const value = spec.options[name];
    return `${name}=${typeof value === 'boolean' ? Number(value) : value}`;
  });
  return [...words, ...pairs];
}
