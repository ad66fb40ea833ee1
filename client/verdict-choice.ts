import { isMeasured, VERDICTS, WRONG_VERDICTS, type Verdict } from '../results/verdicts.js';
import { InputError } from '../support/errors.js';
import { unknownName } from '../support/nearest-name.js';

const JUDGED = VERDICTS.filter(isMeasured);

/** What may be named where runs are chosen by verdict. `wrong` stands for all wrong answers. */
export const VERDICT_CHOICES = ['wrong', ...JUDGED];

export function verdictsNamed(names: readonly string[]): Verdict[] {
  return names.flatMap((name) => {
    const folded = name.trim().toLowerCase();
    const verdicts = JUDGED.filter((verdict) =>
      folded === 'wrong' ? verdict in WRONG_VERDICTS : verdict === folded,
    );
    if (verdicts.length > 0) return verdicts;
    throw new InputError({ place: '--verdict', cause: unknownName('verdict', name, VERDICT_CHOICES) });
  });
}
