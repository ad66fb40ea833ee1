/** `a, b and c`, with semicolons where an item has a comma of its own. */
export function listText(items: readonly string[]): string {
  const separator = items.some((item) => item.includes(', ')) ? '; ' : ', ';
  return [items.slice(0, -1).join(separator), ...items.slice(-1)].filter(Boolean).join(' and ');
}

export const capitalized = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** Drops the sentences whose condition does not hold. */
export const sentences = (...candidates: readonly (string | false | null | undefined)[]): string[] =>
  candidates.filter((sentence) => typeof sentence === 'string');

export const withArticle = (noun: string): string => `${/^[aeiou]/.test(noun) ? 'an' : 'a'} ${noun}`;
