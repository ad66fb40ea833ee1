import type { ArmChoice } from '../../analysis/comparable/arm-choice.js';
import { type Filter, instancesOf } from '../../analysis/comparable/filter.js';
import { varyingOptions } from '../../analysis/comparable/options.js';
import type { ViewChoice } from '../../analysis/ranking/ranked-study.js';
import { type Arm, solveArms, TIME } from '../../results/arms.js';
import { InputError, type Problem } from '../../support/errors.js';
import { unknownName } from '../../support/nearest-name.js';
import { axesOf, NO_PANELS } from '../charts/layout.js';
import { filterProblems } from '../choices/check-filter.js';
import { parseArmChoice } from '../choices/parse-arm-choice.js';

/** What the flags of `report` choose, as the user wrote it. */
export interface Choices {
  readonly filter?: Filter;
  /** A reformulation, a solver or `SOLVER/REFORMULATION`; the first in the sweep file when absent. */
  readonly baseline?: string;
  /** `time`, `memory`, `nodes` or a metric. */
  readonly measure?: string;
  readonly panel?: string;
  readonly curve?: string;
  /** The arms to draw in colour, each written as a baseline is. */
  readonly highlight?: readonly string[];
  /** The options to draw heat maps of, one for each two of them. */
  readonly heatMap?: readonly string[];
  /** The instances that get a table of their own. */
  readonly instances?: readonly string[];
}

function unknown(
  flag: string,
  what: string,
  values: readonly (string | undefined)[],
  known: readonly string[],
): Problem[] {
  return values
    .filter((value) => value !== undefined && !known.includes(value))
    .map((value) => ({ place: flag, cause: unknownName(what, value!, known) }));
}

/**
 * Reads the choices against the sweep's arms and those that the filter kept. Throws one InputError with every
 * problem, so that a misspelt name does not pass for a choice that happens to match nothing.
 */
export function checkChoices(
  all: readonly Arm[],
  kept: readonly Arm[],
  measures: readonly string[],
  choices: Choices,
): Omit<ViewChoice, 'measure'> {
  const { filter = {}, measure = TIME, panel, curve, heatMap = [], instances = [] } = choices;
  const scope = kept.length > 0 ? kept : all;
  const axes = [...new Set(['solver', 'reformulation', ...axesOf(scope)])];
  const problems = [
    ...filterProblems(all, filter),
    ...unknown('--measure', 'measure', [measure], measures),
    ...unknown('--panel', 'axis', [panel], [NO_PANELS, ...axes]),
    ...unknown('--curve', 'axis', [curve], axes),
    ...unknown('--heat-map', 'grid option', heatMap, [...varyingOptions(scope).keys()]),
    ...unknown(
      '--instance',
      'instance',
      instances,
      instances.length > 0 ? [...instancesOf(scope)].map(({ name }) => name) : [],
    ),
  ];
  if (new Set(heatMap).size === 1)
    problems.push({ place: '--heat-map', cause: 'a heat map needs two options; give the flag for each' });
  function armChoice(text: string, arms: readonly Arm[], flag: string): ArmChoice[] {
    try {
      return [parseArmChoice(text, arms, flag)];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(...error.problems);
      return [];
    }
  }
  const [baseline] =
    choices.baseline === undefined ? [] : armChoice(choices.baseline, solveArms(scope), '--baseline');
  const highlight = choices.highlight?.flatMap((text) => armChoice(text, scope, '--highlight'));
  if (problems.length > 0) throw new InputError(problems);
  return { baseline, highlight, panel, curve };
}
