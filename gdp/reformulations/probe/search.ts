/**
 * Depth-first search over one option from each of some choices. A node's bound is that of its subproblem, which has
 * the terms of the choices made, plus a bound on the terms of the choices still to make.
 */
import type { Bounds } from './bounds.js';
import { sumOf, type Prober } from './prober.js';
import type { Choice, Option } from './problem.js';

export interface Search {
  readonly choices: readonly Choice[];
  /** Entry i is a lower bound on the terms that choices i and later control; the last entry is 0. */
  readonly tails: readonly number[];
  /** Whether the shared terms count. */
  readonly withShared: boolean;
  /** A node whose bound exceeds this is pruned. */
  readonly cutoff: () => number;
  /** A node whose bound reaches this is not branched on, since ties can fill any number of leaves. */
  readonly tie?: () => number;
  readonly isStopped: () => boolean;
  /** `open` has the options that are still possible in the choices not made; only a tied node has any. */
  readonly atLeaf: (options: readonly Option[], bound: number, open: readonly Option[]) => void;
}

/** Returns whether it reached every leaf that may hold a kept point within the cutoff. */
export function search(prober: Prober, bounds: Bounds, request: Search): boolean {
  const { choices, tails, withShared, cutoff, tie, isStopped, atLeaf } = request;

  /** Each open option is tried once with the chosen ones, and all that pass are taken to go together. */
  function closeTied(chosen: readonly Option[], bound: number, open: readonly (readonly Option[])[]): void {
    const passed = open.map((options, i) => {
      const rest =
        sumOf(choices.slice(chosen.length), ({ cost }) => cost.min) - choices[chosen.length + i]!.cost.min;
      const passes = (option: Option): boolean =>
        prober.bound([...chosen, option], withShared, cutoff() - rest) + rest <= cutoff();
      return options.filter((option) => isStopped() || passes(option));
    });
    if (passed.every((options) => options.length > 0)) atLeaf(chosen, bound, passed.flat());
  }

  /** `open` has, for each choice still to make, the options that go with all of `chosen`. */
  function visit(chosen: readonly Option[], open: readonly (readonly Option[])[]): boolean {
    const [candidates, ...later] = open;
    const tail = tails[chosen.length + 1]!;
    const children = [];
    for (const option of candidates!) {
      if (isStopped()) return false;
      const rest = later.map((others) => others.filter((other) => bounds.allows(option, other)));
      for (const others of open) prober.charge(10 * others.length);
      if (rest.some((others) => others.length === 0)) continue;
      const options = [...chosen, option];
      const known = withShared ? Math.max(...options.map((other) => bounds.of(option, other))) : -Infinity;
      const bound = Math.max(known, prober.bound(options, withShared, cutoff() - tail) + tail);
      if (bound < Infinity) children.push({ options, rest, bound });
    }
    for (const { options, rest, bound } of children.sort((a, b) => a.bound - b.bound)) {
      if (bound > cutoff()) break;
      if (rest.length === 0) atLeaf(options, bound, []);
      else if (tie && bound >= tie()) closeTied(options, bound, rest);
      else if (!visit(options, rest)) return false;
    }
    return true;
  }

  return visit(
    [],
    choices.map((choice) => bounds.left(choice)),
  );
}
