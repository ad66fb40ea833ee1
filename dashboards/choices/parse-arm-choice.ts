import { type ArmChoice, armChoiceText } from '../../analysis/comparable/arm-choice.js';
import { type ArmName, epsilonText } from '../../results/arms.js';
import { InputError } from '../../support/errors.js';
import { unknownName } from '../../support/nearest-name.js';

/**
 * Reads `REFORMULATION`, `SOLVER` or `SOLVER/REFORMULATION`; a reformulation may end in `@EPSILON`. A name may
 * itself hold a slash, so the text is looked up among the arms' names and never split. Throws an InputError.
 */
export function parseArmChoice(text: string, arms: readonly ArmName[], flag: string): ArmChoice {
  const choices = new Map<string, ArmChoice>();
  for (const { solver, reformulation, epsilon } of arms) {
    choices.set(`${solver}/${reformulation}`, { solver, reformulation });
    if (epsilon === null) continue;
    choices.set(`${reformulation}@${epsilonText(epsilon)}`, { reformulation, epsilon });
    choices.set(armChoiceText({ solver, reformulation, epsilon }), { solver, reformulation, epsilon });
  }
  for (const { solver } of arms) choices.set(solver, { solver });
  for (const { reformulation } of arms) choices.set(reformulation, { reformulation });
  const respelt = text.replace(/@([\d.e+-]+)$/i, (_, epsilon) => `@${epsilonText(Number(epsilon))}`);
  const choice = choices.get(text) ?? choices.get(respelt);
  if (choice) return choice;
  const names = new Set([...arms.map((arm) => arm.reformulation), ...arms.map((arm) => arm.solver)]);
  const known = /[/@]/.test(text) ? [...choices.keys()] : [...names];
  throw new InputError({ place: flag, cause: unknownName('solver or reformulation', text, known) });
}
