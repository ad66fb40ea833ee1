/** Fills a batch system's templates, in which a part is left out when it uses a setting that has no value. */
import { fillPlaceholders, placeholdersIn } from '../../support/placeholders.js';

/** A list stands for several words of a command. The empty string is a setting that has no value. */
export type Values = Readonly<Record<string, string | readonly string[]>>;

/** A word, or a group of words that are left out together. */
export type CommandTemplate = readonly (string | readonly string[])[];

/** Whether the text is left out, because it uses a setting that has no value. */
export const lacksValue = (text: string, values: Values): boolean =>
  placeholdersIn(text).some((name) => values[name] === '');

export const fillText = (text: string, values: Values): string =>
  fillPlaceholders(text, (name) => values[name]?.toString());

/** A word that is one placeholder and nothing else may stand for several words. */
function fillWord(word: string, values: Values): string | readonly string[] {
  return values[/^\{(\w+)\}$/.exec(word)?.[1] ?? ''] ?? fillText(word, values);
}

export function fillCommand(command: CommandTemplate, values: Values): string[] {
  return command
    .map((part) => [part].flat())
    .filter((words) => !words.some((word) => lacksValue(word, values)))
    .flatMap((words) => words.flatMap((word) => fillWord(word, values)));
}

/** Fills the strings of a JSON value, and leaves out the entries that lack a value. `{ asNumber: TEXT }` gives a number. */
export function fillTree(tree: unknown, values: Values): unknown {
  if (typeof tree === 'string') return fillText(tree, values);
  if (typeof tree !== 'object' || tree === null) return tree;
  if ('asNumber' in tree) return Number(fillTree(tree.asNumber, values));
  const entries = Object.entries(tree)
    .filter(([, branch]) => typeof branch !== 'string' || !lacksValue(branch, values))
    .map(([key, branch]) => [key, fillTree(branch, values)] as const);
  return Array.isArray(tree) ? entries.map(([, branch]) => branch) : Object.fromEntries(entries);
}
