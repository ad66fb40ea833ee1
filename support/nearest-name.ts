import { closest } from 'fastest-levenshtein';

const MAX_NAMES_LISTED = 15;

/** `unknown solver "scpi"; did you mean "scip"? (known: ...)` */
export function unknownName(what: string, name: string, known: readonly string[]): string {
  const unknown = `unknown ${what} ${JSON.stringify(name)}`;
  if (known.length === 0) return unknown;
  const folded = known.map((candidate) => candidate.toLowerCase());
  const nearest = known[folded.indexOf(closest(name.toLowerCase(), folded))];
  const list = known.length > 1 && known.length <= MAX_NAMES_LISTED ? ` (known: ${known.join(', ')})` : '';
  return `${unknown}; did you mean ${JSON.stringify(nearest)}?${list}`;
}
