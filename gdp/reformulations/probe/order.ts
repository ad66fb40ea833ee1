/** The order in which a search makes the choices. It changes only how soon the search ends. */
import type { Bounds } from './bounds.js';
import { sumOf } from './prober.js';
import type { Choice, Problem } from './problem.js';

/**
 * Choices with one option left come first. Each later place goes to the choice that conflicts most with the earlier one
 * that it conflicts with least, so that bounds rise early. A conflict is the mean bound of two choices' pairs.
 */
export function branchingOrder({ choices, cost }: Problem, bounds: Bounds, cutoff: number): Choice[] {
  const ceiling = Math.min(cutoff, cost.max);
  const all = choices.map((choice) => ({ choice, left: bounds.left(choice), conflict: Infinity }));
  type Entry = (typeof all)[number];
  const conflictOf = ({ left: these }: Entry, { left: those }: Entry): number =>
    sumOf(these, (a) => sumOf(those, (b) => Math.min(bounds.of(a, b), ceiling))) /
    (these.length * those.length);

  const order = all.filter(({ left }) => left.length <= 1);
  const open = all.filter(({ left }) => left.length > 1);
  const totals = new Map(open.map((a) => [a, sumOf(open, (b) => (a === b ? 0 : conflictOf(a, b)))]));
  open.sort((a, b) => totals.get(b)! - totals.get(a)!);
  while (open.length > 0) {
    const next = open.reduce((best, entry) => (entry.conflict > best.conflict ? entry : best));
    order.push(...open.splice(open.indexOf(next), 1));
    for (const entry of open) entry.conflict = Math.min(entry.conflict, conflictOf(entry, next));
  }
  return order.map(({ choice }) => choice);
}
