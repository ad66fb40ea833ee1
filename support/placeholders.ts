/** The `{name}` syntax in the commands of solvers, reformulations and batch systems. */

/**
 * A name is one word, or any text after `options.` or `instance.`. Other braces are plain text, as are `${name}`
 * and `{{name}}`, which stands for `{name}`.
 */
const NAME = String.raw`(?:options|instance)\.[^{}\s]+|[A-Za-z]\w*`;
const PLACEHOLDER = new RegExp(String.raw`\{(\{(?:${NAME})\})\}|(?<!\$)\{(${NAME})\}`, 'g');

export const placeholdersIn = (text: string): string[] =>
  [...text.matchAll(PLACEHOLDER)].flatMap(([, , name]) => name ?? []);

/** A value is not searched for placeholders again. A placeholder without a value stays as written. */
export const fillPlaceholders = (text: string, valueOf: (name: string) => string | undefined): string =>
  text.replace(
    PLACEHOLDER,
    (whole, escaped?: string, name?: string) => escaped ?? valueOf(name ?? '') ?? whole,
  );
