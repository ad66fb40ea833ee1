import { armKey, type ArmName } from '../../results/arms.js';
import { groupBy } from '../../support/group-by.js';
import type { ArmChoice } from '../comparable/arm-choice.js';

/** An axis is `solver`, `reformulation` (with its ε), or the key of an option. */
export type Axis = string;

export interface LayoutChoice {
  /** What makes a panel: an axis, or `none`. */
  readonly panel?: Axis;
  /** What gives a curve its colour. Unless `panel` is given too, all the other axes make the panels. */
  readonly curve?: Axis;
  /** The arms to draw in colour beside the baseline, in place of the best few. */
  readonly highlight?: readonly ArmChoice[];
}

/** Where an arm is drawn. */
export interface Place {
  readonly key: string;
  /** The panel's title; empty where there is one panel. */
  readonly panel: string;
  /** The panel's name in a file's name, which no label changes. */
  readonly panelName: string;
  /** Arms with the same curve have the same style and one entry in the legend. */
  readonly curve: string;
  readonly coloured: boolean;
}

export interface Layout {
  /** The axes that have more than one value. */
  readonly axes: readonly Axis[];
  /** Null where the panels are all that the chosen curve leaves. */
  readonly panel: Axis | null;
  /** Null where the curves are all that the panels leave, and that is more than one axis. */
  readonly curve: Axis | null;
  /** The options whose values stand in parentheses in the curves' labels; empty where none do. */
  readonly legendKeys: readonly string[];
  /** In the order in which they take their colours. */
  readonly colouredCurves: readonly string[];
  /** In the order of the panels. */
  readonly places: readonly Place[];
}

/** The arms whose curves are coloured where not all can be. */
export interface Favoured {
  /** Best first. */
  readonly ranked: readonly ArmName[];
  readonly baseline: ArmName | null;
}

export function placeFinder({ places }: Layout): (arm: ArmName) => Place | undefined {
  const byKey = new Map(places.map((place) => [place.key, place]));
  return (arm) => byKey.get(armKey(arm));
}

export interface PanelOf<T> {
  readonly title: string;
  readonly name: string;
  readonly arms: readonly T[];
}

/** The panels that hold any of these arms, in order. */
export function byPanel<T extends ArmName>(arms: readonly T[], layout: Layout): PanelOf<T>[] {
  const placeOf = placeFinder(layout);
  const groups = groupBy(arms, (arm) => placeOf(arm)?.panel);
  return [...new Map(layout.places.map(({ panel, panelName }) => [panel, panelName]))]
    .filter(([title]) => groups.has(title))
    .map(([title, name]) => ({ title, name, arms: groups.get(title)! }));
}
