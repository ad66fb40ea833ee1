/** What the placeholders in a reformulation's command stand for. */
import type { ParameterValues } from '../gdp/families/index.js';
import { fillPlaceholders, placeholdersIn } from '../solvers/index.js';
import { valueText } from '../support/json-value.js';
import { unknownName } from '../support/nearest-name.js';
import type { CommandSpec } from './spec.js';

type Command = Pick<CommandSpec, 'command' | 'options'>;

/** `{options}` is a JSON file of them all. */
const OF_THE_RUN = ['model', 'out', 'options', 'epsilon'] as const;
export type RunPlaceholders = Readonly<Record<(typeof OF_THE_RUN)[number], string>>;

const isOfTheRun = (name: string): name is keyof RunPlaceholders => OF_THE_RUN.some((own) => own === name);

/** As for solvers: a bare name is built in if it can be, else an option, else a parameter of the instance. */
function optionKey(name: string, { options }: Command): string | undefined {
  const key = name.replace(/^options\./, '');
  return !isOfTheRun(name) && name !== 'instance' && Object.hasOwn(options, key) ? key : undefined;
}

const instancePlaceholders = (spec: Command): string[] =>
  [...placeholdersIn(spec.command)].filter(
    (name) => !isOfTheRun(name) && optionKey(name, spec) === undefined,
  );

const parameterKey = (name: string): string => name.replace(/^instance\./, '');

/** What the command takes from the instance's name and parameters, by placeholder. */
export function instanceFactsOf(spec: Command, name: string, parameters: ParameterValues): ParameterValues {
  return Object.fromEntries(
    instancePlaceholders(spec).map((used) => [
      used,
      used === 'instance' ? name : (parameters[parameterKey(used)] ?? ''),
    ]),
  );
}

/** Every instance that the command will see has `parameterNames`. */
export function commandFaults(spec: Command, parameterNames: readonly string[]): string[] {
  const used = [...placeholdersIn(spec.command)];
  const known = [...OF_THE_RUN, 'instance', ...Object.keys(spec.options), ...parameterNames];
  const faults = instancePlaceholders(spec)
    .filter((name) => name !== 'instance' && !parameterNames.includes(parameterKey(name)))
    .map((name) =>
      unknownName(
        'placeholder',
        `{${name}}`,
        known.map((each) => `{${each}}`),
      ),
    );
  if (!used.includes('out'))
    faults.push('the command needs {out}, the file to which it writes the reformulated model');
  const lost = Object.keys(spec.options).find((key) => !used.some((name) => optionKey(name, spec) === key));
  if (lost !== undefined && !used.includes('options'))
    faults.push(
      `the option "${lost}" would not reach the program: add {options}, a JSON file of them all, or {options.${lost}} to the command`,
    );
  return faults;
}

export function commandWordsOf(spec: CommandSpec, ofTheRun: RunPlaceholders): string[] {
  return fillPlaceholders(spec.command, (name) => {
    if (isOfTheRun(name)) return ofTheRun[name];
    const key = optionKey(name, spec);
    return key === undefined ? spec.instanceFacts?.[name] : valueText(spec.options[key] ?? null);
  });
}
