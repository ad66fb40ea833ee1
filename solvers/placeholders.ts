/** The `{name}` syntax in the arguments of a user's command. */
import type { OptionValue } from './types.js';

/**
 * A name is one word, or any text after `options.` or `instance.`. Other braces are plain text, as are `${name}`
 * and `{{name}}`, which stands for `{name}`.
 */
const NAME = String.raw`(?:options|instance)\.[^{}\s]+|[A-Za-z]\w*`;
const PLACEHOLDER = new RegExp(String.raw`\{(\{(?:${NAME})\})\}|(?<!\$)\{(${NAME})\}`, 'g');

export const placeholdersIn = (words: readonly string[]): Set<string> =>
  new Set(words.flatMap((word) => [...word.matchAll(PLACEHOLDER)].flatMap(([, , name]) => name ?? [])));

/** A value is put in as text, and is not searched for placeholders again. One without a value stays as written. */
export function fillPlaceholders(
  words: readonly string[],
  valueOf: (name: string) => OptionValue | undefined,
): string[] {
  return words.map((word) =>
    word.replace(PLACEHOLDER, (whole, escaped?: string, name?: string) =>
      String(escaped ?? valueOf(name ?? '') ?? whole),
    ),
  );
}
