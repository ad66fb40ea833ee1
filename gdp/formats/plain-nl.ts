/** What a `.nl` file must keep to for every reader to take it alike. The reader checks its operators and counts. */
import { linesOf } from './reading.js';

/** Hints that cannot change the model. Others can: SCIP drops a row from its check by the suffix `check`. */
export const PLAIN_SUFFIX = /^(priority|direction|sstatus|scaling_factor|dual|ipopt_\w+)$/;

const NUMBER = String.raw`[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?`;
const ITEM = new RegExp(
  String.raw`^([COJGVSkxd]\d+( \w+){0,2}|[rb]|[ov]\d+|[nsl]${NUMBER}|\d+( ${NUMBER}){0,2})[ \t]*(#|$)`,
);

/** Whether the text after the header has one item a line, with no indent and no empty line. */
export function isPlainNlText(segments: string): boolean {
  for (const line of linesOf(segments)) if (!ITEM.test(line)) return false;
  return true;
}
