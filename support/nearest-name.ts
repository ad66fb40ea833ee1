import { distance } from 'fastest-levenshtein';

const MAX_NAMES_LISTED = 20;

const sortedLetters = (word: string): string => [...word].sort().join('');

/** The count of slips between two spellings. Two letters that have changed places are one slip. */
function slips(a: string, b: string): number {
  const edits = distance(a, b);
  return edits === 2 && a.length === b.length && sortedLetters(a) === sortedLetters(b) ? 1 : edits;
}

/** The known name that `name` is a near spelling of: at most one letter in three is wrong, or one begins the other. */
export function nearestName(name: string, known: readonly string[]): string | undefined {
  const typed = name.toLowerCase();
  let nearest: { name: string; slips: number } | undefined;
  for (const candidate of known) {
    const folded = candidate.toLowerCase();
    const [shorter, longer] = typed.length < folded.length ? [typed, folded] : [folded, typed];
    const isPrefix = longer.startsWith(shorter);
    // Of two names that are equally far, the one that begins alike wins.
    const count = slips(typed, folded) - (isPrefix ? 0.1 : 0);
    const isNear = 3 * count <= longer.length || (isPrefix && shorter.length >= 4);
    if (isNear && count < (nearest?.slips ?? Infinity)) nearest = { name: candidate, slips: count };
  }
  return nearest?.name;
}

/** `unknown solver "scpi"; did you mean "scip"? (known: ...)` */
export function unknownName(what: string, name: string, known: readonly string[]): string {
  const nearest = nearestName(name, known);
  const suggestion = nearest === undefined ? '' : `; did you mean ${JSON.stringify(nearest)}?`;
  const isListed = known.length > (nearest === undefined ? 0 : 1) && known.length <= MAX_NAMES_LISTED;
  return `unknown ${what} ${JSON.stringify(name)}${suggestion}${isListed ? ` (known: ${known.join(', ')})` : ''}`;
}
