/**
 * The parser's fast path. Terms such as `- 0.5*x*y` are nearly all of a large model, and each takes one
 * match here.
 */
import type { Term } from './model.js';
import type { Lookup, Tokens } from './tokens.js';

/** A number of this form is too short to overflow. */
const NUMBER = String.raw`\d{1,30}(?:\.\d*)?(?:e[-+]?\d\d?)?`;
const NAME = String.raw`[A-Za-z_]\w*`;
const TERM = new RegExp(
  String.raw`([-+]) ?(${NUMBER})(?:\*(${NAME}(?:\^2|\*${NAME})?))? ?(?=[-+<>=)]|$)`,
  'y',
);

/** The variables of each product that has been read, by its text. The rows of a model share them. */
export type Monomials = Map<string, readonly number[]>;

function variablesIn(text: string, lookup: Lookup): number[] {
  const names = text.endsWith('^2') ? Array<string>(2).fill(text.slice(0, -2)) : text.split('*');
  return text === '' ? [] : names.map((name) => lookup(name)).sort((a, b) => a - b);
}

/** Consumes all the plain terms that come next. */
export function takePlainTerms(tokens: Tokens, lookup: Lookup, monomials: Monomials): Term[] {
  const terms: Term[] = [];
  tokens.takeMatches(TERM, (match) => {
    const text = match[3] ?? '';
    let variables = monomials.get(text);
    if (!variables) monomials.set(text, (variables = variablesIn(text, lookup)));
    const size = Number(match[2]);
    terms.push({ coefficient: match[1] === '-' ? -size : size, variables });
  });
  return terms;
}
