import { InputError } from '../../support/errors.js';

/** How long a worker may be silent before its runs go to others. */
export function leaseSeconds(): number {
  const seconds = Number(process.env.HULLSWEEP_LEASE || 30);
  if (!(seconds >= 2 && seconds <= 3600))
    throw new InputError({ place: 'HULLSWEEP_LEASE', cause: 'expected seconds, from 2 to 3600' });
  return seconds;
}
