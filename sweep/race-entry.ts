import { z } from 'zod';
import { numberBetween, oneOf } from './fields.js';
import { DEFAULT_RISK, RACE_AXES, type RaceSettings } from './race-settings.js';

const settings = z.strictObject({
  risk: numberBetween(1e-9, 0.5, 'a chance above 0 and up to 0.5, such as 0.05')
    .default(DEFAULT_RISK)
    .describe('The largest chance that the best arm is dropped.'),
  within: oneOf('axis', RACE_AXES).optional().describe('Only the arms that share this are rivals.'),
});

export const raceEntry = z
  .union([z.boolean(), settings])
  .optional()
  .transform((given): RaceSettings | null => {
    if (!given) return null;
    return given === true ? { risk: DEFAULT_RISK, within: null } : { ...given, within: given.within ?? null };
  });
