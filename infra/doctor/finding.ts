import { causeOf, EnvironmentError } from '../../support/errors.js';

/** `absent` stops only the work that asks for the missing part. `broken` stops a sweep. */
export type Health = readonly [state: 'ok' | 'absent' | 'broken', detail: string];

export interface Finding {
  readonly name: string;
  readonly state: Health[0];
  readonly detail: string;
}

/** A check that throws has found its part broken. */
export async function examine(name: string, check: () => Health | Promise<Health>): Promise<Finding> {
  try {
    const [state, detail] = await check();
    return { name, state, detail };
  } catch (error) {
    const detail = error instanceof EnvironmentError ? error.message : `cannot be checked: ${causeOf(error)}`;
    return { name, state: 'broken', detail };
  }
}
